<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/x-zyklus-listing">
    <comment>PLC listing</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.k200"/>
    <glob pattern="*.procb"/>
    <glob pattern="*.proci"/>
    <glob pattern="*.ac31"/>
    <glob pattern="*.kuax"/>
  </mime-type>
</mime-info>

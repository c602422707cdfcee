# Bundles the page, and adds it and the examples to core_sources. Without its packages from npm, the
# program is built without the page, and says so when it is asked for it.
set(web ${PROJECT_SOURCE_DIR}/web)
set(page ${PROJECT_BINARY_DIR}/page)

file(GLOB_RECURSE embedded_paths CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*)
list(APPEND embedded_paths ${web}/icon.svg ${web}/index.html)
set(embedded_list "")
foreach(path ${embedded_paths})
  file(RELATIVE_PATH name ${PROJECT_SOURCE_DIR} ${path})
  string(APPEND embedded_list "${name}=${path}\n")
endforeach()

if(EXISTS ${web}/node_modules/.bin/esbuild AND NOT ZYKLUS_FUZZ)
  file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS ${web}/src/* ${web}/styles/*)
  add_custom_command(
    OUTPUT ${page}/app.js ${page}/app.css
    COMMAND node_modules/.bin/esbuild src/main.ts --bundle --minify --log-level=warning
            --target=chrome100,firefox102,safari16 --outfile=${page}/app.js
    WORKING_DIRECTORY ${web}
    DEPENDS ${page_sources} ${web}/package-lock.json)

  # The bundle holds CodeMirror, whose licence asks for its notice to go with it.
  set(bundled @codemirror/* @lezer/* @marijn/* crelt style-mod w3c-keyname)
  list(TRANSFORM bundled REPLACE "(.+)" "${web}/node_modules/\\1/LICENSE")
  file(GLOB licences RELATIVE ${web}/node_modules ${bundled})
  set(notices "")
  foreach(licence ${licences})
    file(READ ${web}/node_modules/${licence} text)
    get_filename_component(package ${licence} DIRECTORY)
    string(APPEND notices "==== ${package}\n\n${text}\n")
  endforeach()
  file(GENERATE OUTPUT ${page}/licences.txt CONTENT "${notices}")
  install(FILES ${page}/licences.txt DESTINATION ${CMAKE_INSTALL_DOCDIR})

  foreach(name app.css app.js licences.txt)
    list(APPEND embedded_paths ${page}/${name})
    string(APPEND embedded_list "web/${name}=${page}/${name}\n")
  endforeach()
endif()

file(GENERATE OUTPUT ${page}/embedded.list CONTENT "${embedded_list}")
add_custom_command(
  OUTPUT embedded_files.c
  COMMAND ${CMAKE_COMMAND} -DNAME=embedded_files -DLIST=${page}/embedded.list
          -P ${PROJECT_SOURCE_DIR}/tools/embed.cmake
  DEPENDS ${embedded_paths} ${page}/embedded.list tools/embed.cmake)
list(APPEND core_sources embedded_files.c)

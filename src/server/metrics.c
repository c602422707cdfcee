// Health, and metrics in the text format of Prometheus. They need no token, so they tell nothing of
// the program.
#include "server/api.h"
#include "server/live.h"

void api_health(workbench *bench, request *call) {
    const snapshot *view = live_snapshot(bench->plant);
    runtime *plc = live_runtime(bench->plant);
    int lost = 0;
    for (int i = 0; i < plc->io->devices.count; i++)
        lost += !plc->status[STATUS_DEVICES + i];
    const char *status = !snapshot_is_fresh(view)             ? "stalled"
                         : view->mode == PLC_STARTING         ? "starting"
                         : view->mode != PLC_RUNNING          ? "stopped"
                         : lost || !plc->status[STATUS_SAVED] ? "degraded"
                                                              : "ok";
    call->status = strcmp(status, "ok") == 0 ? HTTP_OK : HTTP_UNAVAILABLE;
    REPLY(call, "{status: %s, lost_devices: %d, saved: %i, forced: %d}", status, lost,
          (bool)plc->status[STATUS_SAVED], view->forces.count);
}

static void write_head(FILE *out, const char *name, const char *type, const char *help) {
    fprintf(out, "# HELP zyklus_%s %s\n# TYPE zyklus_%s %s\n", name, help, name, type);
}

static void write_metric(FILE *out, const char *name, const char *help, double value) {
    write_head(out, name, strstr(name, "_total") ? "counter" : "gauge", help);
    fprintf(out, "zyklus_%s %.15g\n", name, value);
}

static void write_summary(FILE *out, const char *name, const char *help, timing *times) {
    static const int percents[] = {50, 99, 100};
    write_head(out, name, "summary", help);
    for (int i = 0; i < COUNT_OF(percents); i++)
        fprintf(out, "zyklus_%s{quantile=\"%g\"} %.9f\n", name, percents[i] / 100.0,
                timing_percentile(times, percents[i]) / 1e6);
    fprintf(out, "zyklus_%s_sum %.9f\nzyklus_%s_count %" PRId64 "\n", name,
            (double)times->sum / 1e9, name, (int64_t)times->total);
}

void api_metrics(workbench *bench, request *call) {
    const snapshot *view = live_snapshot(bench->plant);
    runtime *plc = live_runtime(bench->plant);
    FILE *out = call->out.stream;
    call->type = "text/plain; version=0.0.4; charset=utf-8";
    write_metric(out, "running", "1 while the controller scans.",
                 view->mode == PLC_RUNNING && snapshot_is_fresh(view));
    write_metric(out, "cycle_seconds", "The time from one scan to the next.",
                 (double)view->of->program->cycle / 1e6);
    write_metric(out, "scans_total", "Scans that have run.", (double)plc->scan_time.total);
    write_metric(out, "overruns_total", "Cycles in which no scan could start.",
                 (double)plc->overruns);
    write_metric(out, "starts_total", "Starts of the controller.", (double)view->start);
    write_metric(out, "online_changes_total", "Changes of the program.",
                 (double)view->editions - 1);
    write_metric(out, "forced_operands", "Operands that are forced.", view->forces.count);
    write_metric(out, "retentive_saved", "0 while the retentive memory cannot be saved.",
                 plc->status[STATUS_SAVED]);
    write_summary(out, "scan_seconds", "The time that a scan takes, since the start.",
                  &plc->scan_time);
    write_summary(out, "lateness_seconds", "How late a scan starts, since the start.",
                  &plc->lateness);
    if (plc->io->devices.count > 0)
        write_head(out, "device_up", "gauge", "1 while the device answers.");
    for (int i = 0; i < plc->io->devices.count; i++) // a name has only letters, digits and `_`
        fprintf(out, "zyklus_device_up{device=\"%s\"} %d\n", plc->io->devices.items[i].name,
                plc->status[STATUS_DEVICES + i]);
}

/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tests/bench/peers.h"

#include <glib/gstdio.h>
#include <math.h>

#include "tests/bench/report.h"

#define SETTINGS_FILE BENCH_FOLDER "/peers.ini"
#define MAX_TIME_DOMAIN_TAPS 2048
#define MAX_PARTITIONS 2048 /* more are slower by either goal, and take long to try */

typedef struct {
    int smallest, largest; /* partitions */
    int vector_mode;
    double score;
} Setting;

const char *bench_peer_name(BenchPeer peer)
{
    static const char *const names[] = {"zita-convolver", "afir", "audiofirfilter", "VOLK"};
    return names[peer];
}

static BenchRunner *new_with(BenchPeer peer, BenchJob job, Setting setting)
{
    if (peer == BENCH_ZITA)
        return bench_zita_new(job, setting.smallest, setting.largest, setting.vector_mode);
    return bench_afir_new(job, setting.smallest, setting.largest);
}

static GArray *list_settings(BenchPeer peer, BenchJob job)
{
    size_t taps = job.work->shape.taps;
    size_t lowest = peer == BENCH_ZITA ? 64 : 16, highest = peer == BENCH_ZITA ? 8192 : 32768;
    size_t allowed = MIN(highest, peer == BENCH_ZITA ? job.frames : job.frames + job.max_latency);
    /* Only a short filter gains by cutting a buffer up. */
    size_t first = taps > job.frames ? job.frames : MAX(lowest, taps / 2);

    GArray *settings = g_array_new(FALSE, FALSE, sizeof(Setting));
    for (size_t smallest = first; smallest <= allowed; smallest *= 2) {
        size_t last = CLAMP(taps / 2, smallest, highest);
        for (size_t largest = smallest; largest <= last; largest *= 2) {
            Setting setting = {(int)smallest, (int)largest, .vector_mode = true};
            if (taps / largest <= MAX_PARTITIONS)
                g_array_append_val(settings, setting);
        }
    }
    return settings;
}

static int by_score(const void *a, const void *b)
{
    double left = ((const Setting *)a)->score, right = ((const Setting *)b)->score;
    return (left > right) - (left < right);
}

/* Races the settings against each other, and sorts them with the best first. */
static void rank(GArray *settings, BenchPeer peer, BenchJob job, BenchGoal goal)
{
    Setting *each = &g_array_index(settings, Setting, 0);
    g_autofree BenchRunner **lanes = g_new(BenchRunner *, settings->len);
    for (guint i = 0; i < settings->len; i++)
        lanes[i] = new_with(peer, job, each[i]);
    BenchEffort effort = {.rounds = 5, .slice_seconds = 0.002};
    effort.least_calls = goal == BENCH_LEAST_PERCENTILE ? 1000 : 0;
    bench_race(lanes, settings->len, effort);
    /* These calls are too few for a 99.9th percentile, but the 99.5th shows the same peaks. */
    for (guint i = 0; i < settings->len; i++)
        each[i].score = goal == BENCH_LEAST_CPU ? lanes[i]->cpu : bench_percentile(lanes[i], 0.995);
    bench_runners_free(lanes, settings->len);
    g_array_sort(settings, by_score);
}

static Setting search(BenchPeer peer, BenchJob job, BenchGoal goal)
{
    g_autoptr(GArray) settings = list_settings(peer, job);
    rank(settings, peer, job, goal);
    if (peer == BENCH_ZITA) {
        Setting plain = g_array_index(settings, Setting, 0);
        plain.vector_mode = false;
        g_array_append_val(g_array_set_size(settings, 1), plain);
        rank(settings, peer, job, goal);
    }
    return g_array_index(settings, Setting, 0);
}

static Setting guess(BenchPeer peer, BenchJob job)
{
    g_autoptr(GArray) settings = list_settings(peer, job);
    return g_array_index(settings, Setting, settings->len / 2);
}

static Setting best_setting(BenchPeer peer, BenchJob job, BenchGoal goal)
{
    const BenchShape *shape = &job.work->shape;
    const char *group = bench_peer_name(peer);
    const char *key = bench_text("%zu-%u-%u-%zu-%zu-%d", shape->taps, shape->inputs,
                                 job.work->filter_count, job.frames, job.max_latency, goal);
    g_autoptr(GKeyFile) file = g_key_file_new();
    g_key_file_load_from_file(file, SETTINGS_FILE, G_KEY_FILE_NONE, NULL);
    gsize length = 0;
    g_autofree int *known = g_key_file_get_integer_list(file, group, key, &length, NULL);
    if (length == 3)
        return (Setting){known[0], known[1], .vector_mode = known[2]};

    if (bench_quick())
        return guess(peer, job);

    Setting best = search(peer, job, goal);
    g_key_file_set_integer_list(file, group, key,
                                (int[]){best.smallest, best.largest, best.vector_mode}, 3);
    g_key_file_save_to_file(file, SETTINGS_FILE, NULL);
    return best;
}

BenchRunner *bench_peer_new(BenchPeer peer, BenchJob job, BenchGoal goal)
{
    g_assert((job.frames & (job.frames - 1)) == 0);
    if (peer == BENCH_ZITA || peer == BENCH_AFIR)
        return new_with(peer, job, best_setting(peer, job, goal));
    if (job.work->shape.taps > MAX_TIME_DOMAIN_TAPS || job.work->shape.routing == BENCH_MATRIX)
        return NULL;
    return peer == BENCH_VOLK ? bench_volk_new(job) : bench_audiofirfilter_new(job, false);
}

void bench_peers_forget_settings(void)
{
    g_remove(SETTINGS_FILE);
}

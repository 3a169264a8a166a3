/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The cap rises in small steps until the filter fits, so that one large allocation after another is
 * the first to fail. */
#include <errno.h>
#include <glib/gstdio.h>
#include <malloc.h>
#include <sys/resource.h>

#include "tests/bench/process.h"
#include "tests/bench/samples.h"
#include "tests/soak/soak.h"
#include "tests/soak/stream.h"

/* For what GStreamer and the host allocate, which aborts on failure. The plugin must leave it. */
#define HOST_ROOM (3 << 20)
#define LEAST_ROOM 1e6
#define STEP 1.25
#define MOST_ROOM 8e9
#define ERROR_LIMIT_DB (-115)

typedef enum {
    WAV,
    RESAMPLED_WAV,
    TEXT,
    CONFIGURATION,
    FILE_KINDS
} FileKind;

typedef struct {
    const char *before_file, *after_file; /* the description */
    FileKind file;
    bool live;
    int cap;
} Case;

static const Case cases[] = {
    {"firconvolve ir=", "", WAV, false, RLIMIT_AS},
    {"firconvolve ir=", "", RESAMPLED_WAV, false, RLIMIT_AS},
    {"firconvolve ir=", "", TEXT, false, RLIMIT_AS},
    {"firconvolve ir=", "", CONFIGURATION, false, RLIMIT_AS},
    {"firconvolve phase=minimum ir-start=-1 pre-delay=1000000 ir=", "", WAV, false, RLIMIT_AS},
    {"firconvolve normalize=peak ir=", "", WAV, false, RLIMIT_AS},
    {"firconvolve method=overlap-add ir=", "", WAV, false, RLIMIT_AS},
    {"firconvolve method=overlap-save fft-size=1500000 ir=", "", WAV, false, RLIMIT_AS},
    {"firbank name=bank src_0::ir=", " bank.src_0 ! identity", WAV, false, RLIMIT_AS},
    {"firconvolve ir=", "", WAV, true, RLIMIT_AS},
    {"firconvolve watch=true ir=", "", CONFIGURATION, true, RLIMIT_AS},
    {"firconvolve ir=", "", WAV, true, RLIMIT_DATA},
};

/* Caps the process at its present size plus `bytes` and HOST_ROOM. 0 bytes lifts the cap. */
static void leave_room(int cap, double bytes)
{
    struct rlimit limit;
    g_assert_no_errno(getrlimit(cap, &limit));
    malloc_trim(0);
    size_t used = (size_t)bench_process_size(cap == RLIMIT_AS ? "VmSize" : "VmData");
    limit.rlim_cur = bytes > 0 ? used + HOST_ROOM + (rlim_t)bytes : limit.rlim_max;
    g_assert_no_errno(setrlimit(cap, &limit));
}

static void allocate_as_host(void)
{
    void *volatile memory = g_malloc(HOST_ROOM);
    g_free(memory);
}

static void expect_lack_of_memory(const char *complaint)
{
    if (!complaint || !strstr(complaint, "memory"))
        g_error("a refusal should blame memory, but says: %s", complaint ? complaint : "nothing");
}

static bool starts_in(SoakStream *stream, int cap, double room)
{
    leave_room(cap, room);
    bool started = bench_rig_start(&stream->rig, 2) && soak_stream_play(stream, 1);
    allocate_as_host();
    leave_room(cap, 0);
    g_autofree char *complaint = bench_rig_complaint(&stream->rig);
    if (!started)
        expect_lack_of_memory(complaint);
    return started;
}

/* Plays until the element has taken the file or refused it, and returns the message. */
static GstMessage *change_filter(SoakStream *stream, const char *file)
{
    gint64 deadline = g_get_monotonic_time() + SOAK_PATIENCE;
    GstMessage *message = NULL;
    g_object_set(stream->rig.element, "ir", file, NULL);
    while (!message) {
        g_assert_cmpint(g_get_monotonic_time(), <, deadline);
        g_assert_true(soak_stream_play(stream, 1));
        allocate_as_host();
        message = gst_bus_timed_pop_filtered(stream->rig.bus, GST_MSECOND,
                                             GST_MESSAGE_WARNING | GST_MESSAGE_ELEMENT);
    }
    return message;
}

static bool swaps_in(SoakStream *stream, const char *file, int cap, double room)
{
    g_assert_true(bench_rig_start(&stream->rig, 2));
    soak_stream_check(stream, ERROR_LIMIT_DB);
    g_assert_true(bench_rig_took_filter(&stream->rig));

    /* After one change without a cap, the C library has a stack cached for the worker thread. */
    gst_message_unref(change_filter(stream, stream->work->file));

    leave_room(cap, room);
    g_autoptr(GstMessage) message = change_filter(stream, file);
    leave_room(cap, 0);
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_ELEMENT)
        return true;

    g_autoptr(GError) error = NULL;
    gst_message_parse_warning(message, &error, NULL);
    expect_lack_of_memory(error->message);
    soak_stream_check(stream, ERROR_LIMIT_DB);
    return false;
}

static bool fits(const Case *trial, const char *file, const BenchWork *small, double room)
{
    g_autofree char *description = g_strdup_printf(
        "%s\"%s\"%s", trial->before_file, trial->live ? small->file : file, trial->after_file);
    SoakStream stream;
    soak_stream_init(&stream, description, small);
    bool fitted = trial->live ? swaps_in(&stream, file, trial->cap, room)
                              : starts_in(&stream, trial->cap, room);
    soak_stream_clear(&stream);
    return fitted;
}

static char *write_text(const BenchWork *work)
{
    char *path = g_strconcat(work->file, ".txt", NULL);
    bench_sample_write_taps(path, work, 1);
    return path;
}

/* The filter, in series with others. */
static char *write_configuration(const BenchWork *work)
{
    char *path = g_strconcat(work->file, ".apo.txt", NULL);
    bench_sample_write(
        path, "Convolution: %s\nFilter: ON PK Fc 50 Hz Gain -3 dB Q 4\nGraphicEQ: 20 0; 20000 -6\n",
        work->file);
    return path;
}

void soak_memory_cap(double seconds)
{
    /* Address space that malloc has set aside would be room beyond the cap. */
    mallopt(M_MMAP_THRESHOLD, 128 << 10);

    BenchShape shape = {.taps = 100, .inputs = 2, .routing = BENCH_SHARED};
    g_autoptr(BenchWork) small = bench_work_new(shape);
    shape.taps = (size_t)(seconds * BENCH_RATE);
    g_autoptr(BenchWork) large = bench_work_new(shape);
    char *files[FILE_KINDS] = {bench_work_write(large, BENCH_RATE), bench_work_write(large, 44100),
                               write_text(large), write_configuration(large)};
    static const char *const names[FILE_KINDS] = {"48k.wav", "44k.wav", "taps.txt", "apo.txt"};

    for (const Case *trial = cases; trial < cases + G_N_ELEMENTS(cases); trial++) {
        /* A first run with ample room, so that libraries and GStreamer's types are set up. */
        g_assert_true(fits(trial, small->file, small, MOST_ROOM));
        unsigned refusals = 0;
        double room = LEAST_ROOM;
        for (; !fits(trial, files[trial->file], small, room); room *= STEP, refusals++)
            g_assert_cmpfloat(room, <, MOST_ROOM);
        g_assert_cmpuint(refusals, >, 0);
        g_print("%2u refusals, then fits in %3.0f MB of %s: %s%s%s\n", refusals, room / 1e6,
                trial->cap == RLIMIT_AS ? "address space" : "data", trial->before_file,
                names[trial->file], trial->live ? ", while playing" : "");
    }
    for (size_t i = 0; i < FILE_KINDS; i++) {
        g_remove(files[i]);
        g_free(files[i]);
    }
}

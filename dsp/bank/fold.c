/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dsp/bank/fold.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "dsp/core/alloc.h"

#define TILE_FLOATS (2 * FIR_FOLD_TILE)

/* A batch of slices this large fits the first-level cache beside a slice of a filter. With fewer
 * rows than this, loading and storing the sums would cost more than the cache saves. */
#define SLICE_BINS 1024
#define SLICE_ROWS 16

/* Tiles are ranked to within half a dB, down to 2^-32 of the power that may be skipped. */
#define CLASSES_AN_OCTAVE 8
#define CLASSES ((size_t)32 * CLASSES_AN_OCTAVE)

typedef struct {
    size_t rows;
    size_t row_bins;
    size_t columns;
    size_t slice_rows;
    const FirBankSpectrum *spectrum;
    bool *skipped; /* for each tile, row by row */
} Grid;

static size_t tile_offset(const Grid *grid, size_t row, size_t column)
{
    return 2 * (row * grid->row_bins + column * FIR_FOLD_TILE);
}

/* The last column may be narrow. */
static size_t tile_floats(const Grid *grid, size_t column)
{
    return 2 * fir_min(FIR_FOLD_TILE, grid->row_bins - column * FIR_FOLD_TILE);
}

static double tile_power(const Grid *grid, size_t row, size_t column)
{
    const float *bins = grid->spectrum->bins + tile_offset(grid, row, column);
    double even = 0, odd = 0;
    for (size_t i = 0; i < tile_floats(grid, column); i += 2) {
        even += (double)bins[i] * bins[i];
        odd += (double)bins[i + 1] * bins[i + 1];
    }
    return even + odd;
}

/* The class of a tile with this share of the budget, from 0 for the weakest; CLASSES if it is above
 * the budget. */
static size_t class_of(double power, double budget)
{
    if (power > budget)
        return CLASSES;

    int exponent;
    const double fraction = frexp(power / budget, &exponent);
    const double place = CLASSES - 1 + CLASSES_AN_OCTAVE * (exponent + 2 * fraction - 2);
    return power > 0 && place > 0 ? (size_t)place : 0;
}

/* Marks the weakest tiles as skipped, and returns how many. A histogram of their powers finds the
 * class in which the budget runs out, which spares a sort. `powers` is scratch. */
static size_t skip_weakest(Grid *grid, double *powers, double error_floor)
{
    const size_t count = grid->rows * grid->columns;
    double total = 0, sums[CLASSES + 1] = {0};
    for (size_t row = 0, i = 0; row < grid->rows; row++) {
        for (size_t column = 0; column < grid->columns; column++)
            total += powers[i++] = tile_power(grid, row, column);
    }

    const double budget = total * pow(10, error_floor / 10);
    for (size_t i = 0; i < count; i++)
        sums[class_of(powers[i], budget)] += powers[i];

    size_t last = 0, skipped = 0;
    double left = budget;
    for (; last < CLASSES - 1 && sums[last] <= left; last++)
        left -= sums[last];
    for (size_t i = 0; i < count; i++) {
        const size_t rank = class_of(powers[i], budget);
        grid->skipped[i] = rank < last || (rank == last && powers[i] <= left);
        if (grid->skipped[i] && rank == last)
            left -= powers[i];
        skipped += grid->skipped[i];
    }
    return skipped;
}

/* Where the next run goes. */
typedef struct {
    size_t runs;
    size_t tiles;
} Cursor;

static void store_tile(FirBankTiles *to, size_t place, const Grid *grid, size_t row, size_t column)
{
    const size_t offset = tile_offset(grid, row, column), floats = tile_floats(grid, column);
    const float *bins = grid->spectrum->bins + offset;

    to->offsets[place] = (uint32_t)offset;
    if (!grid->spectrum->real) {
        memcpy(to->filter + place * TILE_FLOATS, bins, floats * sizeof(float));
        return;
    }
    for (size_t i = 0; i < floats; i += 2)
        to->filter[place / 2 * TILE_FLOATS + place % 2 + i] = bins[i];
}

/* Passes over one column of a slice, and stores it in `to` unless that is NULL. */
static void add_run(FirBankTiles *to, Cursor *cursor, const Grid *grid, size_t slice, size_t column)
{
    const size_t per_tile = grid->spectrum->real ? 2 : 1;
    const size_t end = fir_min((slice + 1) * grid->slice_rows, grid->rows);
    size_t kept = 0;

    for (size_t row = slice * grid->slice_rows; row < end; row++) {
        if (grid->skipped[row * grid->columns + column])
            continue;
        if (to)
            store_tile(to, cursor->tiles * per_tile + kept, grid, row, column);
        kept++;
    }
    if (!kept)
        return;

    const size_t height = fir_divide_up(kept, per_tile);
    if (to) {
        FirFold *fold = &to->slices[slice];
        if (!fold->run_count) {
            *fold = (FirFold){to->filter + cursor->tiles * TILE_FLOATS,
                              to->offsets + cursor->tiles * per_tile, to->runs + cursor->runs, 0,
                              grid->spectrum->real};
        }
        fold->run_count++;
        to->runs[cursor->runs] = (FirFoldRun){(uint32_t)(column * TILE_FLOATS), (uint32_t)height};
    }
    cursor->runs++;
    cursor->tiles += height;
}

static Cursor add_runs(FirBankTiles *to, const Grid *grid, size_t slices)
{
    Cursor cursor = {0};
    for (size_t slice = 0; slice < slices; slice++) {
        for (size_t column = 0; column < grid->columns; column++)
            add_run(to, &cursor, grid, slice, column);
    }
    return cursor;
}

static bool pack(FirBankTiles *tiles, const Grid *grid)
{
    /* One spare of each, as a filter of zeros has none. */
    Cursor size = add_runs(NULL, grid, tiles->slice_count);
    tiles->filter = fir_alloc(size.tiles + 1, TILE_FLOATS * sizeof(float));
    tiles->offsets = fir_alloc(size.tiles + 1, 2 * sizeof(uint32_t));
    tiles->runs = fir_alloc(size.runs + 1, sizeof(FirFoldRun));
    tiles->slices = fir_alloc(tiles->slice_count, sizeof(FirFold));
    if (!tiles->filter || !tiles->offsets || !tiles->runs || !tiles->slices)
        return false;
    add_runs(tiles, grid, tiles->slice_count);
    return true;
}

bool fir_bank_tiles_init(FirBankTiles *tiles, const FirBankSpectrum *spectrum, double error_floor)
{
    Grid grid = {.rows = spectrum->decimation,
                 .row_bins = spectrum->length / spectrum->decimation,
                 .spectrum = spectrum};
    grid.columns = fir_divide_up(grid.row_bins, FIR_FOLD_TILE);
    grid.slice_rows = fir_max(SLICE_BINS / grid.row_bins, SLICE_ROWS);
    tiles->sum_floats = grid.columns * TILE_FLOATS;
    tiles->slice_count = fir_divide_up(grid.rows, grid.slice_rows);

    const size_t count = grid.rows * grid.columns;
    double *scratch = fir_alloc(count, sizeof *scratch);
    grid.skipped = fir_alloc(count, sizeof *grid.skipped);
    bool whole = scratch && grid.skipped;
    if (whole) {
        tiles->share = 1 - (double)skip_weakest(&grid, scratch, error_floor) / (double)count;
        whole = pack(tiles, &grid);
    }
    fir_free(grid.skipped);
    fir_free(scratch);
    return whole;
}

void fir_bank_tiles_clear(FirBankTiles *tiles)
{
    fir_free(tiles->filter);
    fir_free(tiles->offsets);
    fir_free(tiles->runs);
    fir_free(tiles->slices);
}

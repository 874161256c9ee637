/* The inner loops of minplus.pyx, written so that compilers keep a row in vector registers. */
#ifndef PYCYCLES_MINPLUS_H
#define PYCYCLES_MINPLUS_H

#include "native.h"

/* Columns in a strip: four registers of AVX-512 or eight of AVX2, which hides their latency. */
#define PC_WIDTH 32
/* Pivots in a round: a strip of that many rows fills half of the first-level cache. */
#define PC_DEPTH 64

/* tile[i][j] = min(tile[i][j], left[i][k] + strip[k][j]), for each k below `depth` in turn. */
PC_VECTORISED static void pc_relax_tile(double *__restrict tile, int64_t stride, int64_t rows,
                                        const double *__restrict left,
                                        const double *__restrict strip, int64_t depth) {
    for (int64_t i = 0; i < rows; i++, tile += stride, left += PC_DEPTH) {
        double best[PC_WIDTH];
        for (int j = 0; j < PC_WIDTH; j += 8) pc_prefetch(tile + PC_WIDTH + j);
        for (int j = 0; j < PC_WIDTH; j++) best[j] = tile[j];
        for (int64_t k = 0; k < depth; k++)
            for (int j = 0; j < PC_WIDTH; j++) {
                double through = left[k] + strip[k * PC_WIDTH + j];
                best[j] = best[j] < through ? best[j] : through;
            }
        for (int j = 0; j < PC_WIDTH; j++) tile[j] = best[j];
    }
}

/* The same, and a cell that improves takes the predecessor of the strip's cell. Those are held as
   doubles in the strip, so that one comparison selects both. */
PC_VECTORISED static void pc_trace_tile(double *__restrict tile, int *__restrict before,
                                        int64_t stride, int64_t rows, const double *__restrict left,
                                        const double *__restrict strip,
                                        const double *__restrict strip_before, int64_t depth) {
    for (int64_t i = 0; i < rows; i++, tile += stride, before += stride, left += PC_DEPTH) {
        double best[PC_WIDTH], via[PC_WIDTH];
        for (int j = 0; j < PC_WIDTH; j += 8) pc_prefetch(tile + PC_WIDTH + j);
        for (int j = 0; j < PC_WIDTH; j++) best[j] = tile[j], via[j] = before[j];
        for (int64_t k = 0; k < depth; k++)
            for (int j = 0; j < PC_WIDTH; j++) {
                double through = left[k] + strip[k * PC_WIDTH + j];
                double other = strip_before[k * PC_WIDTH + j];
                via[j] = through < best[j] ? other : via[j];
                best[j] = through < best[j] ? through : best[j];
            }
        for (int j = 0; j < PC_WIDTH; j++) tile[j] = best[j], before[j] = (int)via[j];
    }
}

/* rows[i][j] = min(rows[i][j], rows[i][k] + upper[k][j]), for each k below `depth` in turn. */
PC_VECTORISED static void pc_eliminate(double *__restrict rows, int64_t count,
                                       const double *__restrict upper, int64_t depth) {
    for (int64_t k = 0; k < depth; k++)
        for (int64_t i = 0; i < count; i++) {
            double *row = rows + i * PC_DEPTH, first = row[k];
            for (int j = 0; j < PC_DEPTH; j++) {
                double through = first + upper[k * PC_DEPTH + j];
                row[j] = row[j] < through ? row[j] : through;
            }
        }
}

#endif

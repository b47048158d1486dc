/* Takes a room's reverberation out of audio. See common.h for the audio and for threads.
 *
 * A function that returns bool gives false on failure, and rt60_last_error() then says why. */
#ifndef RT60_DEREVERBERATOR_H
#define RT60_DEREVERBERATOR_H

#include <rt60/common.h>
#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct Rt60Dereverberator Rt60Dereverberator;

/* `method` is "auto", "mask", "spectral", "wpe" (up to 8 channels) or "studio", which is the best for a recording but
 * has 2 s of latency and works in bursts. Returns NULL on failure. */
Rt60Dereverberator* rt60_dereverberator_new(const char* method, int rate, int channels);

/* Takes NULL too. */
void rt60_dereverberator_free(Rt60Dereverberator* dereverberator);

/* Writes as many frames as it reads, delayed by the latency. `in` and `out` are the same array or do not overlap.
 * Allocates nothing. */
bool rt60_dereverberator_process(Rt60Dereverberator* dereverberator, const float* in, float* out, size_t frames);

/* The delay in frames, fixed for the object's life; 0 for NULL. Feed that many frames of zeros to get the end. */
size_t rt60_dereverberator_latency(const Rt60Dereverberator* dereverberator);

/* How much is removed, from 0 (the output is the input) to 1, the default. It may change at any time with no click. */
bool rt60_dereverberator_set_amount(Rt60Dereverberator* dereverberator, double amount);

/* How much background noise goes too, from 0, the default, to 1. It may change at any time with no click. */
bool rt60_dereverberator_set_denoise(Rt60Dereverberator* dereverberator, double denoise);

/* Whether speech is made as loud as it went in, by a slow gain that never clips. It is off by default, and may change
 * at any time with no click. Given values in range, this and the other setters neither allocate nor wait. */
bool rt60_dereverberator_set_keep_loudness(Rt60Dereverberator* dereverberator, bool keep);

/* Which channels are worked on together: "auto", the default, for those that hear the same sound, as a stereo pair or
 * an array does; "always"; or "never". It may change at any time. */
bool rt60_dereverberator_set_link_channels(Rt60Dereverberator* dereverberator, const char* linking);

/* The room's reverberation time, up to 20 seconds; or 0, the default, to have it estimated. */
bool rt60_dereverberator_set_rt60(Rt60Dereverberator* dereverberator, double seconds);

/* Forgets past audio, as after a seek. What it knows of the room stays. */
bool rt60_dereverberator_reset(Rt60Dereverberator* dereverberator);

#ifdef __cplusplus
}
#endif

#endif

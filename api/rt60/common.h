/* librt60: reverberation time and dereverberation without GStreamer.
 *
 * Audio is interleaved floats with a full scale of 1, at 8 to 192 kHz, in 1 to 32 channels. One thread at a time may
 * use an object; different objects are independent. */
#ifndef RT60_COMMON_H
#define RT60_COMMON_H

#ifdef __cplusplus
extern "C" {
#endif

/* The library's version, such as "0.1.0". */
const char* rt60_version(void);

/* A sentence on why the last call that failed in this thread did so. It lasts until the next failure. */
const char* rt60_last_error(void);

#ifdef __cplusplus
}
#endif

#endif

/* Estimates and dereverberates without GStreamer. Standard input and output are raw 32-bit floats, mono, at 16 kHz.
 *
 *   cc library.c -o library $(pkg-config --cflags --libs rt60)
 *   ffmpeg -i talk.flac -f f32le -ac 1 -ar 16000 - | ./library > dry.f32
 */
#include <math.h>
#include <rt60/dereverberator.h>
#include <rt60/estimator.h>
#include <stdio.h>

enum { rate = 16000, block_frames = 160 };

int main(void) {
  Rt60Estimator* estimator = rt60_estimator_new("auto", rate, 1, 0);
  Rt60Dereverberator* dereverberator = rt60_dereverberator_new("auto", rate, 1);
  if (estimator == NULL || dereverberator == NULL) {
    fprintf(stderr, "%s\n", rt60_last_error());
    return 1;
  }

  /* The output is rt60_dereverberator_latency() frames late, as it would be live. */
  float block[block_frames];
  size_t frames = 0;
  while ((frames = fread(block, sizeof(float), block_frames, stdin)) > 0) {
    rt60_estimator_feed(estimator, block, frames);
    rt60_dereverberator_process(dereverberator, block, block, frames);
    fwrite(block, sizeof(float), frames, stdout);
  }

  rt60_estimator_finish(estimator);
  const char* status = rt60_estimator_read(estimator);
  const double rt60 = rt60_estimator_get(estimator, "rt60");
  if (isnan(rt60)) {
    fprintf(stderr, "no estimate: %s\n", status);
  } else {
    fprintf(stderr, "%.2f s\n", rt60);
  }

  rt60_dereverberator_free(dereverberator);
  rt60_estimator_free(estimator);
  return 0;
}

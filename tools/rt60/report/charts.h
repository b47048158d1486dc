#pragma once

// The report's charts. Each fills a box, its labels included.

#include <vector>

#include "report/canvas.h"
#include "results/result.h"

namespace rt60::command {

/// The estimate at one time. Each is in seconds, and no_value where there is none.
struct Moment {
  double time;
  double rt60;
  double low;
  double high;
};

void draw_history(Canvas& canvas, const Box& box, const std::vector<Moment>& history);
void draw_decay(Canvas& canvas, const Box& box, const Result& result);
void draw_bands(Canvas& canvas, const Box& box, const Result& result);
/// The result against the ranges that suit several uses of a room.
void draw_uses(Canvas& canvas, const Box& box, const Result& result);

}  // namespace rt60::command

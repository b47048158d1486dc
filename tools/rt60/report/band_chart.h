#pragma once

// The reverberation time by band, with the standard's band over it and a table of figures under it.

#include <string>

#include "report/assessment.h"
#include "report/canvas.h"

namespace rt60::command {

/// 0 if there is no table.
double band_table_height(const Report& report);
std::string band_legend(const Report& report);
/// The table takes the bottom of `box`.
void draw_bands(Canvas& canvas, const Box& box, const Report& report);

}  // namespace rt60::command

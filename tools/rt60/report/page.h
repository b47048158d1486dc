#pragma once

#include <string>
#include <vector>

#include "report/canvas.h"
#include "report/charts.h"
#include "results/result.h"

namespace rt60::command {

/// Lays out the report. `name` is printable text.
void draw_page(Canvas& canvas, const std::string& name, const Result& result, const std::vector<Moment>& history);

}  // namespace rt60::command

#include "report/page.h"

#include <array>
#include <cmath>

#include "report/captions.h"
#include "report/plot.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

constexpr double left = 50;
constexpr double right = page_size.x - left;
constexpr double width = right - left;

struct Figure {
  const char* field;
  const char* title;
  const char* meaning;
  const char* unit;
  int decimals;
};

constexpr std::array<Figure, 3> figures{{
    {"edt", "Early decay", "EDT: the decay as it is heard", "s", 2},
    {"c50", "Clarity", "C50: early sound against late sound", "dB", 1},
    {"drr", "Direct sound", "DRR: against the room’s sound", "dB", 1},
}};

void draw_heading(Canvas& canvas, const std::string& name, const Result& result) {
  canvas.text({left, 42}, "Reverberation report", {.size = 19, .colour = ink, .bold = true});
  canvas.text({left, 70}, name, {.size = 10.5, .colour = ink, .width = width, .lines = 1});
  canvas.text({left, 86}, describe_source(result), {.size = 8.5, .colour = grey});
}

void draw_figures(Canvas& canvas, const Result& result, double top) {
  canvas.fill(Box{left, top, right, top + 84}, {accent.rgb, 0.07});
  canvas.text({left + 14, top + 12}, "Reverberation time (RT60)", {.size = 8.5, .colour = ink, .bold = true});
  const bool known = result.status == "ok";
  canvas.label({left + 14, top + 43}, known ? fixed(result.number("rt60"), 2) + " s" : "No result",
               {.size = 28, .colour = known ? accent : grey, .bold = true});
  const std::string interval =
      "90 % interval: " + fixed(result.number("low"), 2) + " to " + fixed(result.number("high"), 2) + " s";
  canvas.text({left + 14, top + 64}, std::isfinite(result.number("low")) ? interval : "At 500 Hz and 1 kHz",
              small(Align::left));
  double x = left + 204;
  for (const Figure& figure : figures) {
    if (const double value = result.number(figure.field); std::isfinite(value)) {
      const std::string digits = fixed(value, figure.decimals);
      canvas.line({{x - 10, top + 12}, {x - 10, top + 73}}, {accent.rgb, 0.2}, 0.5);
      canvas.text({x, top + 12}, figure.title, {.size = 8.5, .colour = ink, .bold = true});
      canvas.label({x, top + 39}, (digits[0] == '-' ? "−" + digits.substr(1) : digits) + " " + figure.unit,
                   {.size = 15, .colour = ink});
      canvas.text({x, top + 54}, figure.meaning, {.size = 7.5, .colour = grey, .width = 78});
      x += 98;
    }
  }
}

/// Returns the box that is left under the title.
Box section(Canvas& canvas, double top, double bottom, const char* title, const char* note) {
  canvas.text({left, top}, title, {.size = 11, .colour = ink, .bold = true});
  canvas.text({right, top + 3.5}, note, small(Align::right));
  return {left, top + 22, right, bottom};
}

}  // namespace

void draw_page(Canvas& canvas, const std::string& name, const Result& result, const std::vector<Moment>& history) {
  draw_heading(canvas, name, result);
  draw_figures(canvas, result, 108);

  Box meaning = section(canvas, 212, 428, "What it means", "Bars: the times that suit each use");
  meaning.top =
      canvas.text({left, meaning.top - 2}, describe_meaning(result), {.size = 9, .colour = ink, .width = width});
  meaning.top += 8;
  draw_uses(canvas, meaning, result);

  draw_bands(canvas, section(canvas, 448, 596, "By frequency", "Dark: the bands that RT60 stands for"), result);
  if (result.method == "schroeder") {
    draw_decay(canvas, section(canvas, 616, 768, "Decay curve", "500 Hz and 1 kHz octaves; dashed: the slope of RT60"),
               result);
  } else {
    const char* note = std::isfinite(result.number("low")) ? "Shaded: the 90 % interval" : "";
    draw_history(canvas, section(canvas, 616, 768, "The estimate as the recording goes on", note), history);
  }

  canvas.line({{left, 782}, {right, 782}}, faint, 0.5);
  canvas.text({left, 788}, describe_caveat(result) + " Made with rt60 " RT60_VERSION ".",
              {.size = 7, .colour = grey, .width = width});
}

}  // namespace rt60::command

// rt60 report

#include "report/report_command.h"

#include <map>

#include "media/output_file.h"
#include "report/page.h"
#include "results/file_estimator.h"
#include "terminal/console.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

constexpr double moment_seconds = 0.5;
constexpr std::size_t most_moments = 1000;
constexpr double longest_response = 20;  // Seconds. A longer file is taken for a recording, even if it has a clap.

struct ReportArguments {
  MethodChoice choice;
  bool method_is_named = false;
  std::string input;
  std::string output;
  PictureFormat format = PictureFormat::svg;
  std::string title;
  bool force = false;
};

PictureFormat format_of(const std::string& path) {
  static const std::map<std::string, PictureFormat> formats{
      {".svg", PictureFormat::svg}, {".png", PictureFormat::png}, {".pdf", PictureFormat::pdf}};
  const auto found = formats.find(path == "-" ? ".svg" : ending_of(path));
  if (found == formats.end()) {
    throw UsageError("the output's name must end in .svg, .png or .pdf");
  }
  return found->second;
}

ReportArguments parse(std::span<char*> arguments) {
  ReportArguments call;
  Options options("rt60 report [OPTION...] FILE -o OUTPUT",
                  "Draws one page about the room that a recording was made in.\n"
                  "Without --method, an impulse response gets schroeder and any other file auto.\n"
                  "- stands for standard input, or for SVG on standard output.");
  options.value("output", 'o', "OUTPUT", "The page to write: a .svg, .png or .pdf file",
                [&](const std::string& path) { call.output = path; });
  options.value("title", 0, "TEXT", "What to call the room (default: the file's name)",
                [&](const std::string& text) { call.title = text; });
  call.choice.name.clear();
  call.choice.add_options(options);
  options.flag("force", 'f', "Replace the output if it exists", call.force);
  const std::vector<std::string> files = options.parse(arguments);
  if (files.size() != 1 || call.output.empty()) {
    throw UsageError("name one recording and an output, as in 'rt60 report talk.flac -o report.pdf'");
  }
  call.input = files.front();
  call.format = format_of(call.output);
  call.method_is_named = !call.choice.name.empty();
  call.choice.name = call.method_is_named ? call.choice.name : "auto";
  if (call.title.empty()) {
    call.title = call.input == "-" ? "Standard input" : call.input.substr(call.input.rfind('/') + 1);
  }
  return call;
}

struct Findings {
  Result result;
  std::vector<Moment> history;  // Evenly thinned to most_moments.
};

Findings examine(const std::string& file, MethodChoice choice) {
  if (choice.name == "schroeder") {
    choice.properties.values.emplace_back("decay-curve", "true");
  }
  ProgressBar bar;
  Findings findings;
  std::vector<Moment>& history = findings.history;
  std::size_t count = 0;
  std::size_t stride = 1;
  const auto show = [&](double fraction) { bar.show(fraction, file); };
  estimate_file(file, {.choice = choice, .every = moment_seconds, .on_progress = show}, [&](Result result) {
    if (history.size() == most_moments) {
      for (std::size_t index = 0; index < most_moments / 2; ++index) {
        history[index] = history[2 * index];
      }
      history.resize(most_moments / 2);
      stride *= 2;
    }
    if (count++ % stride == 0 || result.final) {
      history.push_back({result.seconds, result.number("rt60"), result.number("low"), result.number("high")});
    }
    findings.result = std::move(result);
  });
  if (!findings.result.error.empty()) {
    throw std::runtime_error(file + ": " + findings.result.error);
  }
  return findings;
}

Findings examine_as_suits(const ReportArguments& call) {
  Findings findings = examine(call.input, call.choice);
  if (!call.method_is_named && findings.result.seconds <= longest_response && can_be_read_twice(call.input)) {
    if (Findings response = examine(call.input, {.name = "schroeder"}); response.result.status == "ok") {
      return response;
    }
  }
  return findings;
}

}  // namespace

int report(std::span<char*> arguments) {
  const ReportArguments call = parse(arguments);
  start_gstreamer();
  call.choice.check();
  std::optional<OutputFile> file;
  if (call.output != "-") {
    file.emplace(call.output, call.input, call.force);
  }
  const Findings findings = examine_as_suits(call);
  const std::string name = printable(call.title);
  const std::string bytes = render(call.format, "Reverberation report: " + name,
                                   [&](Canvas& canvas) { draw_page(canvas, name, findings.result, findings.history); });
  if (file) {
    file->write(bytes);
    file->commit();
  } else {
    print(bytes);
  }
  if (findings.result.status != "ok") {
    complain(call.input + ": the report has no result, because " + explain_status(findings.result.status));
  }
  return 0;
}

}  // namespace rt60::command

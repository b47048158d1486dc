#include "report/report_json.h"

#include "report/captions.h"
#include "results/printer.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

std::string by_octave(const std::function<Value(std::size_t)>& value_of) {
  std::vector<std::string> members(octave_centres.size());
  for (std::size_t octave = 0; octave < octave_centres.size(); ++octave) {
    members[octave] = json.member(fixed(octave_centres[octave], 0), value_of(octave));
  }
  return Json::object(members);
}

std::vector<std::string> members_of(const Survey& survey) {
  std::vector<std::string> positions;
  for (const Position& position : survey.positions) {
    std::vector<std::string> members = json.members(position.result);
    std::erase_if(members, [](const std::string& member) { return member.starts_with("\"decay_curve"); });
    members.push_back(json.member("date", position.date.empty() ? Value(no_value) : position.date));
    members.push_back(json.member("counted", position.counts()));
    positions.push_back(Json::object(members));
  }
  std::vector<std::string> members = json.members(survey.mean);
  members.push_back("\"positions\":[" + join(positions, ",") + "]");
  return members;
}

std::vector<std::string> members_of(const Assessment& assessment, const Survey& survey) {
  const Requirement& wanted = assessment.requirement;
  const auto numbers = [](const char* key, const Octaves& values) {
    return json_string(key) + ":" + by_octave([&](std::size_t octave) { return values.at(octave); });
  };
  Treatment treatment{no_value, no_value};
  treatment.predicted.fill(no_value);
  treatment = assessment.treatment.value_or(treatment);
  const auto finding = [&](std::size_t octave) {
    return std::string(finding_names.at(static_cast<std::size_t>(assessment.findings.at(octave))));
  };
  return {json.member("verdict", std::string(verdict_names.at(static_cast<std::size_t>(assessment.verdict)))),
          json.member("standard", wanted.facts.standard),
          json.member("use", wanted.facts.use.empty() ? Value(no_value) : wanted.facts.use),
          json.member("volume", wanted.facts.volume),
          json.member("height", wanted.facts.height),
          json.member("people", wanted.facts.people),
          json.member("noise", wanted.facts.noise),
          json.member("noise_limit", wanted.noise_limit),
          json.member("headline", describe_verdict(assessment)),
          numbers("judged", assessment.times),
          json.member("target", wanted.target),
          numbers("shortest", wanted.shortest),
          numbers("longest", wanted.longest),
          "\"findings\":" + by_octave(finding),
          numbers("absorption", assessment.absorption),
          numbers("panels", assessment.panels),
          json.member("panel_area", treatment.panel_area),
          json.member("bass_area", treatment.bass_area),
          numbers("predicted", treatment.predicted),
          json.member("advice", describe_advice(assessment, survey))};
}

}  // namespace

std::string report_json(const Report& report, std::vector<std::string> members) {
  members.push_back(json.member("title", report.title));
  std::ranges::move(
      report.assessment ? members_of(*report.assessment, report.survey) : std::vector{json.member("verdict", no_value)},
      std::back_inserter(members));
  std::ranges::move(members_of(report.survey), std::back_inserter(members));
  if (report.before) {
    members.push_back("\"before\":" + Json::object(members_of(*report.before)));
  }
  return Json::object(members) + "\n";
}

}  // namespace rt60::command

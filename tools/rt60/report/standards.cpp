#include "report/standards.h"

#include <algorithm>
#include <cmath>

#include "terminal/options.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

// Shares of the target.
struct Tolerance {
  Octaves below;
  Octaves above;
};

constexpr double open = no_value;
constexpr Tolerance ansi_limit{{open, open, 0, 0, 0, open}, {open, open, 1, 1, 1, open}};
constexpr Tolerance din_band{{0.65, 0.8, 0.8, 0.8, 0.8, 0.65}, {1.45, 1.2, 1.2, 1.2, 1.2, 1.2}};
constexpr Tolerance din_sport_band{{open, 0.8, 0.8, 0.8, 0.8, open}, {open, 1.2, 1.2, 1.2, 1.2, open}};

// The target is slope * lg(volume) + offset, between two volumes in m³.
struct Rule {
  const char* standard;
  const char* use;
  const char* title;
  double least_volume;
  double most_volume;
  double slope;
  double offset;
  const Tolerance* tolerance;
};

constexpr const char* ansi = "ansi-s12.60";
constexpr const char* din = "din-18041";
constexpr std::array<Rule, 9> rules{{
    {ansi, "classroom", "ANSI S12.60, classroom", 1, 283, 0, 0.6, &ansi_limit},
    {ansi, "classroom", "ANSI S12.60, classroom", 283, 566, 0, 0.7, &ansi_limit},
    {din, "music", "DIN 18041, music (A1)", 30, 1000, 0.45, 0.07, &din_band},
    {din, "lecture", "DIN 18041, lectures (A2)", 50, 5000, 0.37, -0.14, &din_band},
    {din, "classroom", "DIN 18041, teaching (A3)", 30, 5000, 0.32, -0.17, &din_band},
    {din, "meeting", "DIN 18041, meetings (A3)", 30, 5000, 0.32, -0.17, &din_band},
    {din, "inclusive", "DIN 18041, inclusive teaching (A4)", 30, 500, 0.26, -0.14, &din_band},
    {din, "sport", "DIN 18041, sport (A5)", 200, 10000, 0.75, -1, &din_sport_band},
    {din, "sport", "DIN 18041, sport (A5)", 10000, 30000, 0, 2, &din_sport_band},
}};

// Of one standard, or of all if that is empty.
std::vector<std::string> names_of(const char* Rule::*member, const std::string& standard = "") {
  std::vector<std::string> names;
  for (const Rule& rule : rules) {
    if ((standard.empty() || standard == rule.standard) && std::ranges::count(names, rule.*member) == 0) {
      names.emplace_back(rule.*member);
    }
  }
  return names;
}

Requirement apply(const Rule& rule, double volume) {
  const double target = rule.slope * std::log10(volume) + rule.offset;
  const auto scaled = [target](Octaves shares) {
    std::ranges::for_each(shares, [target](double& share) { share *= target; });
    return shares;
  };
  return {rule.standard,
          rule.use,
          rule.title,
          volume,
          target,
          scaled(rule.tolerance->below),
          scaled(rule.tolerance->above),
          rule.tolerance != &ansi_limit};
}

}  // namespace

std::vector<std::string> standard_names() { return names_of(&Rule::standard); }

std::vector<std::string> use_names() { return names_of(&Rule::use); }

Requirement requirement_for(const std::string& standard, const std::string& use, double volume) {
  const auto* first = std::ranges::find_if(
      rules, [&](const Rule& rule) { return use == rule.use && (standard.empty() || standard == rule.standard); });
  if (first == rules.end()) {
    throw UsageError("--standard " + standard + " has only --use " + join(names_of(&Rule::use, standard), ", "));
  }
  const auto* rule = first;
  for (; rule != rules.end() && std::string_view(rule->title) == first->title; ++rule) {
    if (volume >= rule->least_volume && volume <= rule->most_volume) {
      return apply(*rule, volume);
    }
  }
  throw UsageError(std::string(first->title) + ", covers rooms of " + fixed(first->least_volume, 0) + " to " +
                   fixed((rule - 1)->most_volume, 0) + " m³, not " + trimmed(volume, 1));
}

}  // namespace rt60::command

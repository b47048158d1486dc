#pragma once

// Results as text, in the three formats. Lines come whole.

#include <string>
#include <vector>

#include "results/method_choice.h"
#include "results/result.h"

namespace rt60::command {

/// What is known of the results before the first one, so that each can be printed as it comes.
struct Layout {
  const Method& method;
  bool by_band = false;    ///< --bands was given.
  bool over_time = false;  ///< There are results before a file's final one.
  std::size_t name_width = 0;
  const char* name_title = "file";
};

std::string json_line(const Result& result, const Layout& layout);
/// Its parts. A number that is not finite is null.
std::vector<std::string> json_members(const Result& result);
std::string json_member(const std::string& key, const Value& value);
std::string json_object(const std::vector<std::string>& members);

std::string csv_header(const Layout& layout);
std::string csv_rows(const Result& result, const Layout& layout);

std::string table_header(const Layout& layout);
std::string table_rows(const Result& result, const Layout& layout);

/// A field's name as a JSON key or CSV column: with underscores for dashes.
std::string key_of(std::string name);

}  // namespace rt60::command

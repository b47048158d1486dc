#include "network/candidate.h"

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "core/error.h"

namespace rt60::network {

Archive candidate_or(std::string_view name, std::string_view built_in) {
  const char* const folder = secure_getenv("RT60_LAB_WEIGHTS");
  if (folder == nullptr) {
    return Archive(built_in);
  }
  if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored)) {
    throw Error(std::string("RT60_LAB_WEIGHTS is '") + folder + "', which is not a folder.");
  }
  const std::ifstream file(std::filesystem::path(folder) / name += ".bin", std::ios::binary);
  if (!file) {
    return Archive(built_in);
  }
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return Archive(bytes.view());
}

}  // namespace rt60::network

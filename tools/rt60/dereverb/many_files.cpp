#include "dereverb/many_files.h"

#include <atomic>
#include <filesystem>
#include <map>
#include <mutex>
#include <thread>

#include "dereverb/rewrite.h"
#include "media/file_type.h"
#include "media/inputs.h"
#include "media/wav_writer.h"
#include "terminal/console.h"
#include "terminal/text.h"

namespace rt60::command {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view video_endings = " .3g2 .3gp .asf .avi .flv .m2ts .mpeg .mpg .mts .mxf .ogv .ts .vob .wmv ";

struct Task {
  std::string input;
  fs::path output;
};

fs::path resolved(const fs::path& path) {
  std::error_code ignored;
  const fs::path whole = fs::weakly_canonical(fs::absolute(path), ignored);
  return whole.has_filename() ? whole : whole.parent_path();
}

bool is_below(const fs::path& path, const fs::path& folder) {
  return path.native().starts_with((folder / "").native());
}

/// What follows a recording's name if we cannot write its format. The old ending stays, so that no two names meet.
std::string further_ending(const std::string& input) {
  const FileType* type = find_file_type(input);
  std::error_code error;
  const bool is_long = fs::file_size(input, error) > most_in_32_bits && !error;
  if (type != nullptr) {
    return type->at_most_4_gb && is_long ? ".rf64" : "";
  }
  const bool is_video = video_endings.find(" " + ending_of(input) + " ") != std::string_view::npos;
  return is_video ? ".mkv" : is_long ? ".rf64" : ".wav";
}

/// A lone folder's recordings keep their paths below it. Of several folders, each keeps its name too.
std::vector<Task> list_tasks(const std::vector<std::string>& names, const fs::path& folder) {
  const auto is_folder = [](const std::string& name) {
    std::error_code ignored;
    return fs::is_directory(name, ignored);
  };
  const bool keeps_names = std::ranges::count_if(names, is_folder) > 1;
  const fs::path results = resolved(folder);
  std::vector<Task> tasks;
  std::map<fs::path, std::string> inputs;
  for (const std::string& name : names) {
    const fs::path top = resolved(name);
    for (const std::string& input : expand_folders({name})) {
      fs::path path = fs::path(input).filename();
      if (input != name) {
        path = fs::path(input).lexically_relative(name);
        if (is_below(results, top) && is_below(top / path, results)) {
          continue;  // An earlier run made it.
        }
        path = keeps_names ? top.filename() / path : path;
      }
      const fs::path output = folder / (path += further_ending(input));
      if (const auto [other, is_new] = inputs.emplace(output, input); is_new) {
        tasks.push_back({input, output});
      } else if (resolved(other->second) != resolved(input)) {
        throw UsageError(other->second + " and " + input + " would both become " + output.native() +
                         "; name the folder that holds them");
      }
    }
  }
  return tasks;
}

/// An output gets its name only when it is whole.
bool is_done(const Task& task) {
  std::error_code ignored;
  return fs::exists(task.input, ignored) && fs::is_regular_file(task.output, ignored) &&
         !fs::equivalent(task.input, task.output, ignored);
}

class Workers {
 public:
  Workers(const DereverbRequest& request, const std::vector<Task>& tasks) : request_(request), tasks_(tasks) {}

  void work() {
    for (std::size_t index = 0; (index = next_++) < tasks_.size();) {
      const Task& task = tasks_[index];
      double shown = 0;
      try {
        if (std::error_code error; fs::create_directories(task.output.parent_path(), error), error) {
          throw std::runtime_error("cannot make the folder " + task.output.parent_path().native() + ": " +
                                   error.message());
        }
        rewrite(request_, task.input, task.output,
                [&](double fraction, const char* /*step*/) { advance(fraction - std::exchange(shown, fraction), 0); });
      } catch (const std::exception& error) {
        complain(error.what());
        ++failures_;
      }
      advance(1 - shown, 1);
    }
  }

  [[nodiscard]] std::size_t failures() const { return failures_; }

 private:
  void advance(double part, int files) {
    const std::scoped_lock lock(mutex_);
    progress_ += part;
    ended_ += files;
    bar_.show(progress_ / static_cast<double>(tasks_.size()),
              std::to_string(ended_) + " of " + std::to_string(tasks_.size()) + " files");
  }

  const DereverbRequest& request_;
  const std::vector<Task>& tasks_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<std::size_t> failures_ = 0;
  std::mutex mutex_;
  ProgressBar bar_;
  double progress_ = 0;  // In files.
  std::size_t ended_ = 0;
};

}  // namespace

bool rewrite_all(const DereverbRequest& request, const std::vector<std::string>& names, const std::string& folder,
                 int jobs) {
  std::vector<Task> tasks = list_tasks(names, folder);
  const std::size_t count = tasks.size();
  if (const std::size_t done = request.force ? 0 : std::erase_if(tasks, is_done); done > 0) {
    complain("skipped " + std::to_string(done) + " of " + std::to_string(count) + " files, which are in " + folder +
             " already; --force does them again");
  }
  Workers workers(request, tasks);
  {
    std::vector<std::jthread> threads;
    while (threads.size() < std::min<std::size_t>(jobs, tasks.size())) {
      threads.emplace_back([&workers] { workers.work(); });
    }
  }
  if (workers.failures() > 0 && count > 1) {
    complain(std::to_string(workers.failures()) + " of " + std::to_string(count) + " files failed");
  }
  return workers.failures() == 0;
}

}  // namespace rt60::command

#include "media/recording.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "media/boxes.h"
#include "media/bytes.h"
#include "media/ffmpeg.h"
#include "media/flac_reader.h"
#include "media/sndfile_reader.h"
#include "media/text_reader.h"

namespace rt60::command {
namespace {

constexpr float least_sound = 0.001F;  // -60 dB. A dead input has dither, or the noise of a converter.
/// Padding, and what tells of the old samples.
constexpr std::string_view stale_chunks = "JUNK,junk,PAD ,FLLR,fact,PEAK,levl,MD5 ,data,fmt ";

/// The tag that the file starts with, if any.
std::string leading_id3(ByteSource& source) {
  constexpr std::size_t header_size = 10;
  constexpr int has_footer = 0x10;
  const std::string header = source.text(0, header_size);
  if (header.size() < header_size || !header.starts_with("ID3")) {
    return {};
  }
  const std::uint64_t size = number_of(header.substr(6), 7) + header_size * ((header[5] & has_footer) != 0 ? 2 : 1);
  return source.text(0, std::min(size, source.size().value_or(0)));
}

/// The track's peak, or the first that counts as sound.
float first_peak(Reader& reader) {
  float peak = 0;
  for (std::span<const float> block; peak < least_sound && !(block = reader.read()).empty();) {
    for (const float sample : block) {
      peak = std::max(peak, std::abs(sample));
    }
  }
  return std::min(peak, least_sound);
}

}  // namespace

void add_track_option(Options& options, int& track) {
  options.value("track", 0, "N", "Which audio track to take, from 1 (default: the first that has sound)",
                [&track, earlier = 0](const std::string& text) mutable {
                  track = parse_number("track", text, 1, most_tracks);
                  if (earlier > 0 && earlier != track) {
                    throw UsageError("--track takes one track here; run the command once for each");
                  }
                  earlier = track;
                });
}

void add_excerpt_options(Options& options, Excerpt& excerpt) {
  options.value("start", 0, "TIME", "Begin this far in: seconds, or as in 1:30",
                [&excerpt](const std::string& text) { excerpt.start = parse_time("start", text); });
  options.value("duration", 0, "TIME", "Take only this much", [&excerpt](const std::string& text) {
    excerpt.duration = parse_time("duration", text);
    if (excerpt.duration == 0) {
      throw UsageError("--duration must be more than 0");
    }
  });
}

Recording::Recording(const std::string& path, int track, const std::string& ending, Channels surplus)
    : source_(path, ending), surplus_(surplus), was_named_(track > 0) {
  start(track);
}

void Recording::store() {
  if (!source_.size()) {
    const int number = was_named_ ? track().number : 0;
    reader_.reset();
    source_.store();
    start(number);
  }
}

void Recording::start(int track) {
  if (source_.text(0, 1).empty()) {
    source_.check();
    throw std::runtime_error("The file is empty");
  }
  wav_ = parse_wav_header([this](std::uint64_t offset, std::size_t size) { return source_.text(offset, size); },
                          source_.size());
  if (wav_ && wav_->has_sequel) {
    throw std::runtime_error("Several WAV files were joined byte by byte here; give them one by one");
  }
  reader_ = open(std::max(track, 1));
  if (!was_named_ && reader_->track().count > 1 && source_.size()) {
    reader_ = open(find_sound());
  }
  if (track > reader_->track().count) {
    throw std::runtime_error("There is no audio track " + std::to_string(track) + "; the file has " +
                             std::to_string(reader_->track().count));
  }
  format_ = reader_->track().format;
  if (surplus_ == Channels::first_32 && format_.channels > max_sources) {
    format_ = {format_.rate, max_sources, format_.depth};
  }
  if (format().channels == 0) {
    throw std::runtime_error(reader_->track().flaw);
  }
  check_channels(format().channels);
}

std::unique_ptr<Reader> Recording::open(int track) {
  if (source_.text(0, 4) == "fLaC") {
    return open_flac(source_);
  }
  refuse_matrices(source_);
  if (std::unique_ptr<Reader> reader = open_with_sndfile(source_, wav_)) {
    return reader;
  }
  if (std::unique_ptr<Reader> reader = open_text(source_)) {
    return reader;
  }
  return ffmpeg().open(source_, track, wav_ && wav_->runs_on);
}

/// If no track has sound, the least faint.
int Recording::find_sound() {
  int best = 1;
  float highest = -1;
  for (int track = 1; track <= reader_->track().count && highest < least_sound; ++track) {
    const std::unique_ptr<Reader> reader = open(track);
    if (const float peak = reader->track().format.channels > 0 ? first_peak(*reader) : -1; peak > highest) {
      best = track;
      highest = peak;
    }
  }
  return best;
}

std::uint64_t Recording::read(const OnAudio& on_audio, const std::function<void(double)>& on_progress) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds period(100);
  if (was_read_) {
    reader_ = open(track().number);
  }
  was_read_ = true;
  source_.forget();
  const std::size_t channels = format().channels;
  std::vector<float> narrowed;
  const auto frames_in = [this](double seconds) {
    return static_cast<std::uint64_t>(std::llround(seconds * format().rate));
  };
  const std::uint64_t first = frames_in(excerpt_.start);
  const std::uint64_t end =
      excerpt_.duration > 0 ? first + std::max<std::uint64_t>(frames_in(excerpt_.duration), 1) : UINT64_MAX;
  std::uint64_t frames = 0;
  auto next = Clock::now() + period;
  for (std::span<const float> block; frames < end && !(block = reader_->read()).empty();) {
    if (const std::size_t all = track().format.channels; all > channels) {
      narrowed.clear();
      for (std::size_t at = 0; at < block.size(); at += all) {
        narrowed.insert(narrowed.end(), &block[at], &block[at + channels]);
      }
      block = narrowed;
    }
    const std::uint64_t before = std::exchange(frames, std::min<std::uint64_t>(frames + block.size() / channels, end));
    if (frames > first) {
      on_audio(block.first((frames - before) * channels).subspan((std::max(first, before) - before) * channels));
    }
    if (on_progress && source_.size() && Clock::now() >= next) {
      next = Clock::now() + period;
      on_progress(source_.fraction());
    }
  }
  if (frames == 0) {
    throw std::runtime_error(holds_no_audio);
  }
  if (frames <= first) {
    throw std::runtime_error("The recording ends after " + seconds_text(static_cast<double>(frames) / format().rate) +
                             ", before --start");
  }
  return frames - first;
}

Metadata Recording::metadata() {
  std::vector<Metadata::Block> chunks;
  for (const WavHeader::Chunk& chunk : wav_ ? wav_->others : std::vector<WavHeader::Chunk>()) {
    if (stale_chunks.find(chunk.name) == std::string_view::npos) {
      chunks.push_back({chunk.name, source_.text(chunk.start, chunk.size)});
    }
  }
  Metadata metadata;
  if (source_.size() && (!wav_ || !chunks.empty())) {
    const Ffmpeg& library = ffmpeg();
    try {
      metadata = library.read_metadata(source_, track().number);
    } catch (const std::runtime_error&) {
      if (!track().codec.empty()) {  // FFmpeg need not know a format that another library has read.
        throw;
      }
    }
    read_boxes(source_, metadata);
    metadata.id3 = leading_id3(source_);
    if (source_.text(0, 4) == "fLaC") {
      metadata.flac_blocks = flac_blocks(source_);
    }
  }
  metadata.wav_chunks = std::move(chunks);
  return metadata;
}

std::vector<std::string> Recording::notes() const {
  std::vector<std::string> notes;
  if (track().count > 1 && !was_named_) {
    notes.push_back("took audio track " + std::to_string(track().number) + " of " + std::to_string(track().count) +
                    (track().number > 1 ? ", the first that has sound" : "") + "; --track chooses another");
  }
  if (track().format.channels > format_.channels) {
    notes.push_back("took the first " + std::to_string(format_.channels) + " of " +
                    std::to_string(track().format.channels) + " channels");
  }
  if (!track().flaw.empty()) {
    notes.push_back(track().flaw);
  }
  return notes;
}

}  // namespace rt60::command

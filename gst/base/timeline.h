#pragma once

#include <gst/gst.h>

#include <cstdint>
#include <optional>

namespace rt60::gst {

/// How a buffer follows on from the one before it.
enum class Continuity : std::uint8_t {
  seamless,
  resynced,  ///< The samples join on, but the source's clock has crept away from their count.
  broken,    ///< Audio is missing or repeated.
};

/// Gives each frame of a stream its timestamp. It counts frames, so that times do not depend on buffer size, on jitter
/// or on there being timestamps at all. Like the stock audio sinks, it believes the timestamps instead when a buffer
/// is flagged DISCONT, or when they have been 40 ms off for a second, or are a second off.
class Timeline {
 public:
  /// Frame 0 is at `time`, until a timestamp says otherwise.
  void start(int rate, GstClockTime time);

  /// Judges a buffer that starts at `frame`. Its times stay as they are until follow().
  [[nodiscard]] Continuity judge(std::uint64_t frame, const GstBuffer* buffer);
  /// Whether `timestamp` is too far from the time of `frame` for jitter or a few lost packets.
  [[nodiscard]] bool leaps(std::uint64_t frame, GstClockTime timestamp) const;
  /// Takes the timestamp of a buffer that starts at `frame`, if it has one and is the first since start(), loosen()
  /// or a judgement other than seamless.
  void follow(std::uint64_t frame, GstClockTime timestamp);
  void loosen();

  [[nodiscard]] GstClockTime time_of(std::uint64_t frame) const;
  /// The frame nearest to `time`; 0 if that is before the start.
  [[nodiscard]] std::uint64_t frame_at(GstClockTime time) const;

 private:
  struct Drift {
    std::uint64_t since;  // The frame from which every timestamp has been off,
    GstClockTime least;   // and by how much at least.
  };

  [[nodiscard]] GstClockTime deviation(std::uint64_t frame, GstClockTime timestamp) const;
  Continuity judge_drift(std::uint64_t frame, GstClockTime timestamp);

  int rate_ = 1;
  bool anchored_ = false;
  std::uint64_t anchor_frame_ = 0;
  GstClockTime anchor_time_ = 0;
  std::optional<Drift> drift_;
};

/// Whether the audio of `segment` comes last part first, or has been turned round.
inline bool runs_backwards(const GstSegment& segment) { return segment.rate < 0 || segment.applied_rate < 0; }

}  // namespace rt60::gst

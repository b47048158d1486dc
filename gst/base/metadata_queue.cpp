#include "base/metadata_queue.h"

#include <gst/audio/audio.h>

#include <algorithm>
#include <string_view>

namespace rt60::gst {
namespace {

// Some flags tell of a buffer's start, and the others of all its frames.
constexpr guint opening_flags = GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_RESYNC | GST_BUFFER_FLAG_MARKER;
constexpr guint lasting_flags = GST_BUFFER_FLAG_GAP | GST_BUFFER_FLAG_LIVE | GST_BUFFER_FLAG_CORRUPTED |
                                GST_BUFFER_FLAG_DROPPABLE | GST_BUFFER_FLAG_NON_DROPPABLE | GST_BUFFER_FLAG_DECODE_ONLY;

bool stays_true(GType api, bool keeps_channels) {
  if (api == GST_AUDIO_META_API_TYPE || api == GST_AUDIO_CLIPPING_META_API_TYPE) {
    return false;  // These count the buffer's samples, and the output is cut elsewhere.
  }
  for (const gchar* const* tag = gst_meta_api_type_get_tags(api); tag != nullptr && *tag != nullptr; ++tag) {
    const std::string_view name = *tag;
    if (name != GST_META_TAG_AUDIO_STR && name != GST_META_TAG_AUDIO_RATE_STR &&
        !(keeps_channels && name == GST_META_TAG_AUDIO_CHANNELS_STR)) {
      return false;
    }
  }
  return true;
}

/// Makes `to` if it is null and there is a meta for it.
void copy_metas(GstBuffer* from, BufferPtr& to, bool keeps_channels) {
  gpointer state = nullptr;
  while (GstMeta* meta = gst_buffer_iterate_meta(from, &state)) {
    if (meta->info->transform_func != nullptr && stays_true(meta->info->api, keeps_channels)) {
      if (!to) {
        to.reset(gst_buffer_new());
      }
      GstMetaTransformCopy whole{FALSE, 0, static_cast<gsize>(-1)};
      meta->info->transform_func(to.get(), meta, from, g_quark_from_static_string("gst-copy"), &whole);
    }
  }
}

/// A source of raw bytes counts those instead, which says nothing of the output.
guint64 frame_offset(const GstBuffer* buffer, std::size_t frames) {
  const bool in_frames = !GST_BUFFER_OFFSET_END_IS_VALID(buffer) || buffer->offset_end - buffer->offset == frames;
  return in_frames ? buffer->offset : GST_BUFFER_OFFSET_NONE;
}

}  // namespace

guint64 MetadataQueue::Run::offset_of(std::uint64_t frame) const {
  return offset != GST_BUFFER_OFFSET_NONE ? offset + (frame - first) : offset;
}

void MetadataQueue::add(GstBuffer* input, std::uint64_t first, std::size_t frames, const Timeline& timeline,
                        bool resynced) {
  Run run{first, timeline, frame_offset(input, frames), GST_BUFFER_FLAGS(input) & (opening_flags | lasting_flags), {}};
  run.flags |= resynced ? guint{GST_BUFFER_FLAG_RESYNC} : 0;
  copy_metas(input, run.metas, keeps_channels_);
  if (!runs_.empty() && runs_.back().first == first) {  // That buffer was empty.
    run.flags |= runs_.back().flags & opening_flags;
    runs_.pop_back();
  }
  if (runs_.empty() || run.metas || run.flags != (runs_.back().flags & lasting_flags) ||
      run.offset != runs_.back().offset_of(first) || timeline.time_of(first) != runs_.back().timeline.time_of(first)) {
    runs_.push_back(std::move(run));
  }
}

std::size_t MetadataQueue::frames_alike(std::uint64_t first, std::size_t frames) const {
  const auto next = std::ranges::upper_bound(runs_, first, {}, &Run::first);
  return next != runs_.end() ? std::min<std::uint64_t>(frames, next->first - first) : frames;
}

void MetadataQueue::stamp(GstBuffer* output, std::uint64_t first, std::size_t frames) {
  while (runs_.size() > 1 && runs_[1].first <= first) {
    runs_.pop_front();
  }
  const Run& run = runs_.front();
  output->pts = run.timeline.time_of(first);
  output->duration = run.timeline.time_of(first + frames) - output->pts;
  output->offset = run.offset_of(first);
  output->offset_end = run.offset_of(first + frames);
  GST_BUFFER_FLAG_SET(output, first == run.first ? run.flags : run.flags & lasting_flags);
  if (first == run.first && run.metas) {
    gst_buffer_copy_into(output, run.metas.get(), GST_BUFFER_COPY_META, 0, static_cast<gsize>(-1));
  }
}

}  // namespace rt60::gst

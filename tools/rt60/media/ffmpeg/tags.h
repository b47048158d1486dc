#pragma once

#include "media/byte_source.h"
#include "media/ffmpeg/libav.h"
#include "media/metadata.h"

namespace rt60::command::av {

/// Ffmpeg::read_metadata.
Metadata read_metadata(ByteSource& source, int track);

/// All but those that tell how the old file was coded.
Tags tags_of(const AVDictionary* dictionary);
void set_tags(AVDictionary*& dictionary, const Tags& tags);

/// Gives a file that is about to be written its tags and chapters, and a stream for each cover. Returns the packets to
/// write after the header.
std::vector<Ptr<AVPacket>> put_metadata(AVFormatContext& file, const Metadata& metadata);

}  // namespace rt60::command::av

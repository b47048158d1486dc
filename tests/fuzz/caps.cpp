// Caps with a filterbank's fields, then spoilt, as the stages behind a filterbank read them.

#include "base/caps.h"

#include "core/error.h"
#include "filterbank/filterbank.h"
#include "fuzz/fields.h"
#include "mask/mask.h"

using namespace rt60;
using namespace rt60::fuzz;

namespace {

Format some_bands(Input& input) {
  const filterbank::Settings settings{
      .type = static_cast<filterbank::Type>(input.between(0, filterbank::type_names.size() - 1)),
      .bands = input.between(0, 6),
      .min_frequency = input.number(1000),
      .max_frequency = input.number(8000),
      .warp = static_cast<filterbank::Warp>(input.between(0, filterbank::warp_names.size() - 1)),
  };
  Format format = filterbank::split_format({.rate = input.rate(), .channels = input.between(1, 2)}, settings);
  const auto at = input.ConsumeIntegralInRange<std::size_t>(0, format.filterbank.size());
  const int removed = input.between(0, 3);
  format.filterbank.replace(at, removed,
                            gst::take_string(g_utf8_make_valid(input.ConsumeRandomLengthString(8).c_str(), -1)));
  return format;
}

void run(Processor& processor, Input& input) {
  std::vector<float> output(std::size_t{64} * processor.output_format().channels);
  processor.process(input.sound(std::size_t{64} * processor.input_format().channels), output);
  require(all_finite(output), "the output is finite");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) try {
  gst_init(nullptr, nullptr);
  Input input(data, size);
  const Format bands = some_bands(input);
  const gst::CapsPtr audio(gst_caps_new_simple("audio/x-raw", "rate", G_TYPE_INT, bands.rate, nullptr));
  const gst::CapsPtr caps = gst::caps_with_format(audio.get(), bands);
  constexpr std::array names{"band-centres", "filterbank", "envelope", "rate", "channels", "source-channel-mask"};
  for (int count = input.between(0, 2); count > 0; --count) {
    set_any_field(input, gst_caps_get_structure(caps.get(), 0), input.one_of(names), 8000);
  }
  const Format format = gst::format_of(caps.get());
  require(gst::format_of(gst::caps_with_format(caps.get(), format).get()) == format, "caps keep a format");
  if (input.ConsumeBool()) {
    run(*filterbank::make_merger(format), input);
  } else {
    mask::Mask mask(format, {.rt60 = 0.5});
    run(mask, input);
  }
  return 0;
} catch (const Error&) {
  return 0;
}

// rt60envelope: the envelope of each channel of audio or bands, at the same rate. The caps gain the field `envelope`.
//
//   gst-launch-1.0 -m filesrc location=talk.flac ! decodebin ! audioconvert ! rt60filterbank ! rt60envelope !
//     rt60slope ! fakesink

#include "base/filter_element.h"
#include "envelope/follower.h"

namespace rt60::gst {
namespace {

struct EnvelopeElement {
  using Settings = envelope::Settings;
  static constexpr Info info{"rt60envelope", "Envelope follower", "Turns audio or bands into their envelopes",
                             Samples::any, Samples::floats};
  static constexpr bool keeps_channels = true;

  static std::unique_ptr<Processor> make(const Format& format, const Settings& settings) {
    return std::make_unique<envelope::Follower>(format, settings);
  }

  static void describe(Properties<Settings>& properties) {
    using envelope::Detector;
    properties.choice<Detector>("detector", "How the envelope is found; a sine gives its amplitude either way",
                                &Settings::detector,
                                {{Detector::hilbert, "hilbert", "The analytic signal's magnitude, 48 ms late"},
                                 {Detector::rectify, "rectify", "The absolute value, with no latency"}});
    properties.number("cutoff", "Of the first-order low-pass that smooths the envelope, in Hz", &Settings::cutoff,
                      envelope::min_cutoff, envelope::max_cutoff);
    properties.flag("zero-phase", "Run the low-pass forwards and backwards, which adds 40 ms of latency at 80 Hz",
                    &Settings::zero_phase);
    properties.choice<Envelope>(
        "scale", "What the output's samples are", &Settings::scale,
        {{Envelope::linear, "linear", "Amplitudes"}, {Envelope::db, "db", "dB of full scale, from -200 up"}});
  }
};

const RegisterFilter<EnvelopeElement> registered;

}  // namespace
}  // namespace rt60::gst

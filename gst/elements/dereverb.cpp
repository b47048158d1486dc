// rt60dereverb: takes a room's reverberation out of audio. The room's decay comes from the `rt60` property, else from
// an estimator upstream, else from the element's own estimate.
//
//   gst-launch-1.0 alsasrc ! audioconvert ! rt60dereverb ! audioconvert ! autoaudiosink

#include "base/filter_element.h"
#include "base/room_properties.h"
#include "dereverb/dereverberator.h"

namespace rt60::gst {
namespace {

using dereverb::Dereverberator;
using dereverb::Linking;
using dereverb::Method;

struct DereverbElement {
  struct Settings : dereverb::Settings, RoomReadings {};
  static constexpr Info info{"rt60dereverb", "Dereverberator", "Takes a room's reverberation out of audio"};
  static constexpr bool keeps_channels = true;

  static std::unique_ptr<Dereverberator> make(const Format& format, const Settings& settings) {
    return std::make_unique<Dereverberator>(format, settings);
  }

  static void update(Dereverberator& dereverberator, const Settings& settings) {
    dereverberator.set_amount(settings.amount);
    dereverberator.set_denoise(settings.denoise);
    dereverberator.set_keep_loudness(settings.keep_loudness);
    dereverberator.set_link_channels(settings.link_channels);
    dereverberator.set_rt60(settings.rt60);
  }

  static void observe(const Dereverberator& dereverberator, Settings& settings) {
    settings.take(dereverberator.room());
  }

  static std::string remark(const Dereverberator& dereverberator) { return remark_on(dereverberator.room()); }

  static void describe(Properties<Settings>& properties) {
    properties.choice<Method>(
        "method", "How reverberation is removed", &Settings::method,
        {{Method::automatic, "auto", "WPE, then a network: the best for live speech; music passes untouched"},
         {Method::mask, "mask", "Turn bands down during free decay"},
         {Method::spectral, "spectral", "Suppress late reverberation by frequency"},
         {Method::wpe, "wpe", "Subtract what earlier sound predicts; 1 to 8 channels"},
         {Method::studio, "studio", "For recordings: a larger network that hears both ways, with 2 s of latency"}});
    properties.number("amount", "How much is removed, from 0 (the output is the input) to 1", &Settings::amount, 0, 1,
                      Change::live);
    properties.number("denoise", "How much background noise goes too, from 0 (it keeps its level) to 1",
                      &Settings::denoise, 0, 1, Change::live);
    properties.flag("keep-loudness", "Make speech as loud as it went in, with a slow gain that never clips",
                    &Settings::keep_loudness, Change::live);
    properties.flag("look-ahead",
                    "Let method auto hear 48 ms more before it decides: drier, with that much more latency",
                    &Settings::look_ahead);
    properties.choice<Linking>(
        "link-channels", "Which channels are worked on together", &Settings::link_channels,
        {{Linking::automatic, "auto", "Those that hear the same sound, as a stereo pair or an array does"},
         {Linking::always, "always", "All of them, which keeps any stereo image"},
         {Linking::never, "never", "None: each is taken as a recording of its own"}},
        Change::live);
    describe_room(properties);
  }
};

const RegisterFilter<DereverbElement> registered;

}  // namespace
}  // namespace rt60::gst

// The dereverberator as a LADSPA plugin, mono and stereo. run() neither allocates, locks nor calls the system.
//
//   ffmpeg -i talk.wav -af ladspa=rt60:rt60_dereverb_mono:latency=1 dry.wav

#include <ladspa.h>
#include <rt60/dereverberator.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>
#include <memory>
#include <new>

namespace {

// The ports are the inputs, the outputs, and then these.
enum Control { amount, denoise, keep_loudness, latency, controls };

template <int channels>
constexpr std::size_t port_count = 2 * channels + controls;

template <int channels>
class Instance {
 public:
  /// Null for a rate that the library refuses.
  static Instance* make(unsigned long rate) {
    std::unique_ptr<Instance> instance(new (std::nothrow) Instance(std::min<unsigned long>(rate, INT_MAX)));
    return instance && instance->dereverberator_ ? instance.release() : nullptr;
  }

  void connect(unsigned long port, float* data) {
    if (port < ports_.size()) {
      ports_[port] = data;
    }
  }

  /// LADSPA asks that all history goes, and a reset would keep what was learnt about the room.
  void activate() {
    if (!used_) {
      return;
    }
    used_ = false;
    if (Dereverberator fresh = make_dereverberator()) {
      dereverberator_ = std::move(fresh);
    } else {
      rt60_dereverberator_reset(dereverberator_.get());
    }
  }

  void run(std::size_t frames) {
    Rt60Dereverberator* dereverberator = dereverberator_.get();
    rt60_dereverberator_set_amount(dereverberator, setting(amount));
    rt60_dereverberator_set_denoise(dereverberator, setting(denoise));
    rt60_dereverberator_set_keep_loudness(dereverberator, setting(keep_loudness) > 0);
    if (float* port = control(latency)) {
      *port = static_cast<float>(rt60_dereverberator_latency(dereverberator));
    }
    // Every input is read before any output is written, so the host may use one buffer for any two of them.
    for (std::size_t done = 0; done < frames; done += block_frames) {
      const std::size_t count = std::min(block_frames, frames - done);
      for (std::size_t at = 0; at < count * channels; ++at) {
        const float* in = ports_[at % channels];
        block_[at] = in != nullptr ? in[done + at / channels] : 0;
      }
      rt60_dereverberator_process(dereverberator, block_.data(), block_.data(), count);
      for (std::size_t at = 0; at < count * channels; ++at) {
        if (float* out = ports_[channels + at % channels]) {
          out[done + at / channels] = block_[at];
        }
      }
      used_ = true;
    }
  }

 private:
  using Dereverberator = std::unique_ptr<Rt60Dereverberator, decltype(&rt60_dereverberator_free)>;
  static constexpr std::size_t block_frames = 1024;

  explicit Instance(int rate) : rate_(rate) {}

  [[nodiscard]] Dereverberator make_dereverberator() const {
    return {rt60_dereverberator_new("auto", rate_, channels), rt60_dereverberator_free};
  }

  [[nodiscard]] float* control(Control which) const { return ports_[2 * channels + which]; }

  /// A host need not keep to the range. Every default is 1.
  [[nodiscard]] float setting(Control which) const {
    const float value = control(which) != nullptr ? *control(which) : 1;
    return std::isnan(value) ? 1 : std::clamp(value, 0.0F, 1.0F);
  }

  int rate_;
  Dereverberator dereverberator_ = make_dereverberator();
  bool used_ = false;
  std::array<float*, port_count<channels>> ports_{};
  std::array<float, block_frames * channels> block_{};
};

template <int channels>
struct Ports {
  constexpr explicit Ports(const std::array<const char*, 2 * channels>& audio) {
    constexpr LADSPA_PortRangeHint fraction{
        LADSPA_HINT_BOUNDED_BELOW | LADSPA_HINT_BOUNDED_ABOVE | LADSPA_HINT_DEFAULT_1, 0, 1};
    constexpr int setting = LADSPA_PORT_CONTROL | LADSPA_PORT_INPUT;
    for (const char* name : audio) {
      add(name, LADSPA_PORT_AUDIO | (count < channels ? LADSPA_PORT_INPUT : LADSPA_PORT_OUTPUT), {});
    }
    add("Amount", setting, fraction);
    add("Denoise", setting, fraction);
    add("Keep loudness", setting, {LADSPA_HINT_TOGGLED | LADSPA_HINT_DEFAULT_1, 0, 1});
    // In frames. SoX wants a default even for an output.
    add("latency", LADSPA_PORT_CONTROL | LADSPA_PORT_OUTPUT, {LADSPA_HINT_DEFAULT_0, 0, 0});
  }

  constexpr void add(const char* name, LADSPA_PortDescriptor kind, LADSPA_PortRangeHint hint) {
    names[count] = name;
    kinds[count] = kind;
    hints[count++] = hint;
  }

  std::size_t count = 0;
  std::array<const char*, port_count<channels>> names{};
  std::array<LADSPA_PortDescriptor, port_count<channels>> kinds{};
  std::array<LADSPA_PortRangeHint, port_count<channels>> hints{};
};

template <int channels>
constexpr LADSPA_Descriptor describe(unsigned long id, const char* label, const char* name,
                                     const Ports<channels>& ports) {
  using Self = Instance<channels>;
  return {
      .UniqueID = id,
      .Label = label,
      .Properties = LADSPA_PROPERTY_HARD_RT_CAPABLE,
      .Name = name,
      .Maker = "The gst-rt60 authors",
      .Copyright = "GPL-2.0-or-later",
      .PortCount = ports.count,
      .PortDescriptors = ports.kinds.data(),
      .PortNames = ports.names.data(),
      .PortRangeHints = ports.hints.data(),
      .ImplementationData = nullptr,
      .instantiate = [](const LADSPA_Descriptor*, unsigned long rate) -> void* { return Self::make(rate); },
      .connect_port = [](void* self, unsigned long port,
                         float* data) { static_cast<Self*>(self)->connect(port, data); },
      .activate = [](void* self) { static_cast<Self*>(self)->activate(); },
      .run = [](void* self, unsigned long frames) { static_cast<Self*>(self)->run(frames); },
      .run_adding = nullptr,
      .set_run_adding_gain = nullptr,
      .deactivate = nullptr,
      .cleanup = [](void* self) { delete static_cast<Self*>(self); },
  };
}

constexpr Ports<1> mono({"Input", "Output"});
constexpr Ports<2> stereo({"Input left", "Input right", "Output left", "Output right"});

// Hosts save these numbers in their projects. They spell "RT6" and "RT7", far above those that have been handed out.
constexpr std::array descriptors{
    describe(0x525436, "rt60_dereverb_mono", "Dereverberator (rt60, mono)", mono),
    describe(0x525437, "rt60_dereverb_stereo", "Dereverberator (rt60, stereo)", stereo),
};

}  // namespace

const LADSPA_Descriptor* ladspa_descriptor(unsigned long Index) {
  return Index < descriptors.size() ? &descriptors[Index] : nullptr;
}

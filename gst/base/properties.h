#pragma once

#include <gst/gst.h>

#include <any>
#include <cmath>
#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace rt60::gst {

/// What setting a property does while audio flows. Either takes effect with the next buffer.
enum class Change : std::uint8_t {
  restart,  ///< The estimator or processor is made anew.
  live,     ///< The element's update() passes it on.
};

/// One property, with the settings struct behind it hidden in a std::any. Made by Properties.
struct Property {
  const char* name;
  std::function<GParamSpec*(const std::string& type_name)> make_spec;
  std::function<void(std::any& settings, GValue*)> get;
  std::function<void(std::any& settings, const GValue*)> set;
  std::function<bool(std::any& settings, std::any& others)> same;
  Change change;
  bool read_only = false;
};

template <typename Enum>
struct Choice {
  Enum value;
  const char* nick;
  const char* description;
};

inline constexpr auto property_flags = static_cast<GParamFlags>(G_PARAM_READWRITE | GST_PARAM_MUTABLE_PLAYING);

/// "post-messages" becomes "Post messages".
std::string title_of(const char* name);
GParamSpec* make_enum_spec(const std::string& type_name, const char* name, const char* blurb,
                           std::vector<GEnumValue> values, int initial);

/// Binds properties to the members of a settings struct, whose initial values are the defaults. `member` is a pointer
/// to a member, or a function from Settings& to a reference. A blurb names the unit.
template <typename Settings>
class Properties {
 public:
  void flag(const char* name, const char* blurb, auto member, Change change = Change::restart) {
    add(name, member, g_value_set_boolean, g_value_get_boolean, change, [=](const std::string&, bool initial) {
      return g_param_spec_boolean(name, title_of(name).c_str(), blurb, initial ? TRUE : FALSE, property_flags);
    });
  }

  void integer(const char* name, const char* blurb, auto member, int low, int high, Change change = Change::restart) {
    add(name, member, g_value_set_int, g_value_get_int, change, [=](const std::string&, int initial) {
      return g_param_spec_int(name, title_of(name).c_str(), blurb, low, high, initial, property_flags);
    });
  }

  void number(const char* name, const char* blurb, auto member, double low, double high,
              Change change = Change::restart) {
    const auto flags = change == Change::live ? property_flags | GST_PARAM_CONTROLLABLE : +property_flags;
    add(name, member, g_value_set_double, g_value_get_double, change, [=](const std::string&, double initial) {
      return g_param_spec_double(name, title_of(name).c_str(), blurb, low, high, initial,
                                 static_cast<GParamFlags>(flags));
    });
  }

  /// Seconds in the struct and in `low` and `high`; nanoseconds in the property, as GStreamer has stream times.
  void duration(const char* name, const char* blurb, auto member, double low, double high,
                Change change = Change::restart) {
    const auto ns = [](double seconds) { return static_cast<guint64>(std::llround(seconds * 1e9)); };
    add(
        name, member, [=](GValue* value, double seconds) { g_value_set_uint64(value, ns(seconds)); },
        [](const GValue* value) { return static_cast<double>(g_value_get_uint64(value)) / 1e9; }, change,
        [=](const std::string&, double initial) {
          return g_param_spec_uint64(name, title_of(name).c_str(), blurb, ns(low), ns(high), ns(initial),
                                     property_flags);
        });
  }

  template <typename Enum>
  void choice(const char* name, const char* blurb, auto member, const std::vector<Choice<Enum>>& choices,
              Change change = Change::restart) {
    std::vector<GEnumValue> values;
    values.reserve(choices.size());
    for (const Choice<Enum>& choice : choices) {
      values.push_back({static_cast<int>(choice.value), choice.description, choice.nick});
    }
    add(
        name, member, [](GValue* value, Enum chosen) { g_value_set_enum(value, static_cast<int>(chosen)); },
        g_value_get_enum, change,
        [=](const std::string& type_name, Enum initial) {
          return make_enum_spec(type_name, name, blurb, values, static_cast<int>(initial));
        });
  }

  /// Makes the property added last a reading that applications cannot set.
  void make_read_only() {
    list_.back().read_only = true;
    list_.back().make_spec = [make = list_.back().make_spec](const std::string& type_name) {
      GParamSpec* spec = make(type_name);
      spec->flags = G_PARAM_READABLE;
      return spec;
    };
  }

  [[nodiscard]] const std::vector<Property>& list() const { return list_; }

 private:
  void add(const char* name, auto member, auto to_value, auto from_value, Change change, const auto& make_spec) {
    const auto field = [member](std::any & settings) -> auto& {
      return std::invoke(member, std::any_cast<Settings&>(settings));
    };
    list_.push_back({
        name,
        [=](const std::string& type_name) {
          std::any defaults = Settings{};
          return make_spec(type_name, field(defaults));
        },
        [=](std::any& settings, GValue* value) { to_value(value, field(settings)); },
        [=](std::any& settings, const GValue* value) {
          field(settings) = static_cast<std::remove_reference_t<decltype(field(settings))>>(from_value(value));
        },
        [=](std::any& settings, std::any& others) { return field(settings) == field(others); },
        change,
    });
  }

  std::vector<Property> list_;
};

/// An element's settings, between the application's threads and the streaming thread.
class SettingsStore {
 public:
  /// `properties` must outlive the store.
  SettingsStore(const std::vector<Property>& properties, std::any defaults)
      : properties_(properties), settings_(std::move(defaults)) {}

  void get(std::size_t index, GValue* value);
  /// Setting the value that a property already has changes nothing.
  void set(std::size_t index, const GValue* value);

  /// For the element's own readings. It counts as no change. Returns the names of those that it changed.
  std::vector<const char*> edit(const std::function<void(std::any&)>& work);

  /// The strongest change since the last call, if any.
  std::optional<Change> take_change();
  [[nodiscard]] std::any copy() const;

 private:
  const std::vector<Property>& properties_;
  mutable std::mutex mutex_;
  std::any settings_;
  std::optional<Change> change_;
};

}  // namespace rt60::gst

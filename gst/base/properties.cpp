#include "base/properties.h"

#include <algorithm>

namespace rt60::gst {

std::string title_of(const char* name) {
  std::string title = name;
  std::ranges::replace(title, '-', ' ');
  title.front() = g_ascii_toupper(title.front());
  return title;
}

GParamSpec* make_enum_spec(const std::string& type_name, const char* name, const char* blurb,
                           std::vector<GEnumValue> values, int initial) {
  std::string enum_name = type_name;
  for (const char* letter = name; *letter != '\0'; ++letter) {
    if (*letter != '-') {
      enum_name += letter == name || letter[-1] == '-' ? g_ascii_toupper(*letter) : *letter;
    }
  }
  values.push_back({0, nullptr, nullptr});
  // The type keeps the table for the life of the process.
  const auto* table = static_cast<GEnumValue*>(g_memdup2(values.data(), values.size() * sizeof(GEnumValue)));
  const GType type = g_enum_register_static(enum_name.c_str(), table);
  return g_param_spec_enum(name, title_of(name).c_str(), blurb, type, initial, property_flags);
}

void SettingsStore::get(std::size_t index, GValue* value) {
  const std::scoped_lock lock(mutex_);
  properties_[index].get(settings_, value);
}

void SettingsStore::set(std::size_t index, const GValue* value) {
  const Property& property = properties_[index];
  GValue old = G_VALUE_INIT;
  g_value_init(&old, G_VALUE_TYPE(value));
  const std::scoped_lock lock(mutex_);
  property.get(settings_, &old);
  if (gst_value_compare(&old, value) != GST_VALUE_EQUAL) {
    property.set(settings_, value);
    change_ = change_ == Change::restart ? Change::restart : property.change;
  }
  g_value_unset(&old);
}

std::vector<const char*> SettingsStore::edit(const std::function<void(std::any&)>& work) {
  const std::scoped_lock lock(mutex_);
  std::any before = settings_;
  work(settings_);
  std::vector<const char*> changed;
  for (const Property& property : properties_) {
    if (property.read_only && !property.same(before, settings_)) {
      changed.push_back(property.name);
    }
  }
  return changed;
}

std::optional<Change> SettingsStore::take_change() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(change_, std::nullopt);
}

std::any SettingsStore::copy() const {
  const std::scoped_lock lock(mutex_);
  return settings_;
}

}  // namespace rt60::gst

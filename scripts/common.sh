# Shared by the scripts here, which source it from the project's root.

build_packages=(
  g++ meson ninja-build pkg-config check libfftw3-dev libeigen3-dev libasound2-dev libpango1.0-dev fonts-dejavu-core
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev
  gstreamer1.0-tools gstreamer1.0-alsa ladspa-sdk libpulse-dev
  libsndfile1-dev libflac-dev libebur128-dev libavformat-dev libavcodec-dev libavutil-dev libswresample-dev
  gstreamer1.0-plugins-base gstreamer1.0-plugins-good gstreamer1.0-plugins-bad gstreamer1.0-libav
)
demo_packages=(python3-numpy python3-scipy python3-soundfile pocketsphinx-testdata)
test_packages=(
  pipewire pipewire-pulse wireplumber sox
  "${demo_packages[@]}" python3-torch python3-pyfftw python3-pytest python3-gi gir1.2-gstreamer-1.0 ffmpeg asterisk-core-sounds-en-g722
  pulseaudio pulseaudio-utils libasound2-plugins python3-pyte locales parallel poppler-utils groff-base time
  mosquitto-clients systemd
)
test_servers=(mosquitto prometheus prometheus-node-exporter)
# From version 22 on, clang-tidy skips the system's headers, and takes a third of the time.
lint_packages=(clang-format clang-tidy-22 libclang-rt-22-dev python3-venv git)
sanitize_packages=(clang libclang-rt-dev llvm)

# Standard output is kept for results.
say() { echo "$*" >&2; }

apt_get_as_root() {
  local as_root=()
  if ((EUID != 0)); then
    command -v sudo >/dev/null || { say "That needs root, and there is no sudo. Install them, then run this again."; exit 1; }
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2 </dev/null
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -y -qq --no-install-recommends "$@" >&2 </dev/null
}

# Installs those of the named Debian packages that are missing.
need_packages() {
  if ! command -v dpkg-query >/dev/null; then
    say "This is not Debian, so nothing is installed. Needed: the equivalents of $*"
    return
  fi
  local missing=() package
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | sort -u) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  say "Installing Debian packages: ${missing[*]}"
  apt_get_as_root install "${missing[@]}"
}

# Unpacks the servers that the tests start into build/servers. Installing them would leave them running for good.
need_servers() {
  [[ ! -d build/servers ]] && command -v dpkg-deb >/dev/null || return 0
  local folder=build/servers.part package
  say "Unpacking into build/servers: $*"
  # The libraries that they link.
  apt_get_as_root satisfy "$(apt-cache show --no-all-versions "$@" | sed -n 's/^Depends: //p' | tr , '\n' |
    grep -E '^ ?lib' | grep -v libjs | paste -sd ,)"
  mkdir -p $folder
  (cd $folder && apt-get download -qq -o "APT::Sandbox::User=$(id -un)" "$@")
  for package in "$folder"/*.deb; do
    dpkg-deb --extract "$package" $folder
    rm "$package"
  done
  mv $folder build/servers
}

configure() { [[ -f build/build.ninja ]] || meson setup build >&2; }

# Builds the named targets, or all.
build() {
  configure
  if [[ $(ninja -C build -n "$@") != *"no work to do"* ]]; then
    ninja -C build "$@" >&2
  fi
}

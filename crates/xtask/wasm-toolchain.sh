#!/usr/bin/env bash
# Fills the given folder with a rustc that can target wasm32-unknown-unknown, for Debian machines
# where `rustup target add` cannot download. Unpacks Debian's rustc-web and builds the standard
# library for wasm from Debian's sources. Needs no root and changes nothing outside the folder.
set -euo pipefail

root=$1
target=wasm32-unknown-unknown
rustlib=$root/usr/lib/rustlib
scratch=$root/scratch
# Private package lists: the machine's own may be missing or stale, and only root can update them.
apt_options=(-o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch/cache" -o "APT::Sandbox::User=$(id -un)"
  -o Debug::NoLocking=true)

dependency() {
  apt-cache "${apt_options[@]}" depends "$1" | awk -v name="$2" '!found && /Depends:/ && $2 ~ name { print $2; found = 1 }'
}

unpack_compiler() {
  local std llvm
  apt-get "${apt_options[@]}" update -qq
  std=$(dependency libstd-rust-web-dev '^libstd-rust-web-[0-9]')
  llvm=$(dependency "$std" '^libllvm')
  (cd "$scratch" && apt-get "${apt_options[@]}" download -qq rustc-web libstd-rust-web-dev rust-web-src "$std" "$llvm")
  for deb in "$scratch"/*.deb; do dpkg -x "$deb" "$root"; done
  cat >"$root/bin/rustc" <<WRAPPER
#!/bin/sh
usr=\$(cd "\$(dirname "\$0")/../usr" && pwd)
export LD_LIBRARY_PATH="\$usr/lib:\$usr/lib/$(gcc -print-multiarch)"
exec "\$usr/bin/rustc" --sysroot "\$usr" "\$@"
WRAPPER
  chmod +x "$root/bin/rustc"
}

# Debian's rustc ships no wasm linker; rustup's toolchain does.
borrow_linker() {
  local host
  host=$(rustc -vV | sed -n 's/^host: //p')
  mkdir -p "$rustlib/$host/bin"
  ln -sfn "$(rustc --print sysroot)/lib/rustlib/$host/bin/rust-lld" "$rustlib/$host/bin/rust-lld"
}

build_standard_library() {
  local crate=$scratch/empty
  # Panic messages name source files, and must not carry this machine's paths into shipped wasm.
  local flags=(-Zforce-unstable-if-unmarked -Cembed-bitcode=yes
    "--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo" "--remap-path-prefix=$root=rust"
    "--remap-path-prefix=$rustlib/src/rust=rust")
  mkdir -p "$crate/src" "$rustlib/$target/lib"
  printf '[package]\nname = "empty"\nedition = "2021"\n[workspace]\n' >"$crate/Cargo.toml"
  : >"$crate/src/lib.rs"
  (cd "$crate" && RUSTC=$root/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
    cargo build --release --target $target --target-dir target -Zbuild-std=std,panic_abort)
  find "$crate/target/$target/release/deps" \( -name '*.rlib' -o -name '*.rmeta' \) ! -name 'libempty-*' \
    -exec cp -t "$rustlib/$target/lib" {} +
}

rm -rf "${root:?}/bin" "${root:?}/usr" "$scratch"
mkdir -p "$root/bin" "$scratch/lists/partial" "$scratch/cache/archives/partial"
unpack_compiler
borrow_linker
build_standard_library
rm -r "$scratch"

#!/usr/bin/env bash
# Builds the C library by native AOT into artifacts/native, beside a copy of its header. It needs the .NET SDK and a C compiler.
#
#   native/build.sh [LEVEL...]      baseline, x86-64-v3 (AVX2) or x86-64-v4 (AVX-512); by default all that the architecture has
#
# AOT code has one vector width, and aborts on a processor that lacks it. So the baseline build runs everywhere, and the wider ones go
# into glibc-hwcaps/LEVEL, where the dynamic loader takes them only if the processor can run them.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

if [ $# -eq 0 ]; then
  set -- baseline
  [ "$(uname -m)" != x86_64 ] || set -- baseline x86-64-v3 x86-64-v4
fi

for level in "$@"; do
  case $level in
    baseline) folder=artifacts/native instructions= ;;
    x86-64-v[34]) folder=artifacts/native/glibc-hwcaps/$level instructions=$level ;;
    *) echo "There is no level '$level'. Use baseline, x86-64-v3 or x86-64-v4." >&2; exit 2 ;;
  esac
  # Each level has its own object files, so that a second run compiles nothing that has not changed.
  objects=$PWD/artifacts/aot/objects/$level/
  dotnet publish native/OnlineSdp.Native --nologo --verbosity quiet --use-current-runtime --artifacts-path artifacts/aot \
    --output "artifacts/aot/$level" -p:PublishAot=true -p:IlcInstructionSet="$instructions" \
    -p:NativeIntermediateOutputPath="$objects" -p:NativeOutputPath="$objects"
  install -D "artifacts/aot/$level/libonlinesdp.so" "$folder/libonlinesdp.so"
  echo "$folder/libonlinesdp.so"
done
cp native/onlinesdp.h artifacts/native

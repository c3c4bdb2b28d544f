# The C library at each instruction level: its examples and tests, and that the loader never picks a build the processor cannot run.
source "$(dirname "$0")/common.sh"

rm -rf artifacts/native
bash native/build.sh
library=$root/artifacts/native

diff <(grep -oP '^\S.*\Konlinesdp_\w+(?=\()' native/onlinesdp.h | sort) \
  <(nm -D --defined-only "$library/libonlinesdp.so" | grep -oP ' \Konlinesdp_\w+' | sort) ||
  fail "The header and the library differ in their functions."

for source in native/examples/*.c native/tests/*.c; do
  gcc -std=c11 -O1 -Wall -Wextra -Werror -pthread -I "$library" "$source" -L "$library" -lonlinesdp -lm -o "$scratch/$(basename "$source" .c)"
done

export LD_LIBRARY_PATH=$library
run_all() {
  echo "-- $(ldd "$scratch/cover" | grep -oP 'artifacts/\S+')"
  "$scratch/cover"
  rm -f "$scratch/checkpoint"
  "$scratch/calls" "$scratch/checkpoint"
  "$scratch/service" "$scratch/checkpoint"
  "$scratch/quotes"
  timeout 120 "$scratch/threads"
}
run_all
ONLINESDP_MKL=$scratch "$scratch/missing"

if [ "$(uname -m)" = x86_64 ]; then
  # The loader is told that the processor has no AVX-512, and then no AVX2 either.
  GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX512F run_all
  export GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX512F,-AVX2
  [[ $(ldd "$scratch/cover") == *"$library/libonlinesdp.so"* ]] || fail "Without AVX2 the loader must take the baseline build."
  run_all
fi

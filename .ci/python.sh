# The Python package as a user meets it: installed outside the checkout from its folder, from a wheel and from a git URL.
source "$(dirname "$0")/common.sh"

package=$root/native/python
export PYTHONDONTWRITEBYTECODE=1 PIP_NO_INDEX=1 PIP_NO_CACHE_DIR=1
unset LD_LIBRARY_PATH PYTHONPATH
cd "$scratch"
"$python" -c 'import re, sys; print(*re.findall(r"^```python\n(.*?)^```", sys.stdin.read(), re.M | re.S), sep="", end="")' \
  <"$root/docs/python.md" >manual.py
grep -q Solver manual.py || fail "docs/python.md has no Python block."

"$python" -m flake8 --max-line-length 150 "$root/native" manual.py
"$python" -m mypy --strict "$package/src/onlinesdp" "$package/backend"

# install_into NAME ARGUMENT...: a new environment, which sees Debian's pip and NumPy, and runs the example with nothing on the PATH.
install_into() {
  echo "-- from the $1"
  "$python" -m venv --system-site-packages --without-pip "$1"
  "$1/bin/python" -m pip install --quiet --ignore-installed --no-deps "${@:2}"
  env -i "$1/bin/python" "$root/native/examples/cover.py"
}

# After the native job, these two builds find the library up to date.
install_into folder "$package"
"$python" -m pip wheel --quiet --no-deps --wheel-dir wheels "$package"
"$python" -m wheel unpack --dest unpacked wheels/*.whl >/dev/null
install_into wheel wheels/*.whl

wheel/bin/python -m pytest --quiet -p no:cacheprovider "$package/tests"
wheel/bin/python manual.py >/dev/null
"$python" -m mypy --strict --python-executable wheel/bin/python manual.py "$root/native/examples/cover.py"

# A clone compiles afresh, so it builds one level only.
install_into repository --config-settings levels=baseline "git+file://$root#subdirectory=native/python"

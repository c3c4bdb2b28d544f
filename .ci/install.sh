# The native back ends, the reference solver, and what native AOT and the Python package need.
source "$(dirname "$0")/common.sh"

packages=(libopenblas0-pthread coinor-csdp gcc libc6-dev binutils zlib1g-dev git unzip)
packages+=(python3-{scipy,pip,wheel,venv,pytest,flake8,mypy})
missing=()
for package in "${packages[@]}"; do
  [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
done

if [ ${#missing[@]} -gt 0 ]; then
  apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=120)
  [ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
  "${apt[@]}" update
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
fi

bash native/install-mkl.sh

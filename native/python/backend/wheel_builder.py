"""The build backend (PEP 517): compiles the native library, and zips it with the package.

`--config-settings levels=baseline` builds only the named levels of native/build.sh.
"""
import base64
import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import zipfile
from pathlib import Path
from xml.etree import ElementTree

PROJECT = Path(__file__).resolve().parents[1]
CHECKOUT = PROJECT.parents[1]


class UnsupportedOperation(Exception):
    """The standard's name for a kind of distribution that a backend does not make."""


def build_sdist(sdist_directory: str, config_settings: dict[str, str] | None = None) -> str:
    raise UnsupportedOperation("The source is the whole repository. Build a wheel, or install from a git URL.")


def build_wheel(wheel_directory: str, config_settings: dict[str, str] | None = None, metadata_directory: str | None = None) -> str:
    files = _compile((config_settings or {}).get("levels", "").split())
    source = PROJECT / "src"
    files |= {str(path.relative_to(source)): path.read_bytes() for path in sorted(source.glob("onlinesdp/*")) if path.suffix in (".py", ".typed")}

    version = ElementTree.parse(CHECKOUT / "src/Directory.Build.props").findtext(".//Version")
    tag = "py3-none-" + sysconfig.get_platform().replace("-", "_")
    info = f"onlinesdp-{version}.dist-info"
    files[f"{info}/LICENSE"] = (CHECKOUT / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = _metadata(str(version)).encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: onlinesdp\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()

    wheel = f"onlinesdp-{version}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def _compile(levels: list[str]) -> dict[str, bytes]:
    """Each build of the library, by its name in the wheel."""
    script = CHECKOUT / "native/build.sh"
    if not script.exists():
        sys.exit(f"{script} is missing. This folder builds only inside the whole repository.")
    if sys.platform != "linux" or not shutil.which("dotnet"):
        sys.exit("Building onlinesdp needs Linux, and the .NET SDK's dotnet on the PATH. A wheel that was built elsewhere needs no .NET.")

    # No compiler may stay behind, holding pip's output open.
    environment = os.environ | {"MSBUILDDISABLENODEREUSE": "1", "UseSharedCompilation": "false"}
    build = subprocess.run(["bash", script, *levels], env=environment, stdout=subprocess.PIPE, text=True)
    if build.returncode:
        sys.exit(f"{build.stdout}{script} failed. It needs the .NET 10 SDK, a C compiler and zlib's headers.")
    built = [Path(line) for line in build.stdout.splitlines() if line.startswith("artifacts/native/")]
    return {f"onlinesdp/{path.relative_to('artifacts')}": (CHECKOUT / path).read_bytes() for path in built}


def _metadata(version: str) -> str:
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    fields = [
        ("Metadata-Version", "2.1"), ("Name", project["name"]), ("Version", version), ("Summary", project["description"]), ("License", "MIT"),
        ("Requires-Python", project["requires-python"]), *(("Requires-Dist", needed) for needed in project["dependencies"]),
        ("Description-Content-Type", "text/markdown"),
    ]
    return "".join(f"{key}: {value}\n" for key, value in fields) + "\n" + (CHECKOUT / "docs/python.md").read_text(encoding="utf-8")


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")

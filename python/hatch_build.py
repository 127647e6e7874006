"""Builds the program with the Go on the PATH, and puts it in the wheel. GOOS and GOARCH choose another platform."""

import os
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The program is static, so it runs with any C library. Go itself needs macOS 12.
PLATFORM_TAGS = {
    ("linux", "amd64"): "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    ("linux", "arm64"): "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
    ("windows", "amd64"): "win_amd64",
    ("windows", "arm64"): "win_arm64",
}


class ProgramHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        module = Path(self.root).parent
        if self.target_name != "wheel" or not (module / "go.mod").exists():
            raise RuntimeError("cphm is built only as a wheel, and from a whole clone: it needs the Go source beside python/")
        go = shutil.which("go")
        if go is None:
            raise RuntimeError("building cphm needs Go on the PATH: install it from https://go.dev/dl/, or install a wheel of cphm")
        env = os.environ | {"CGO_ENABLED": "0"}
        system, processor = subprocess.check_output([go, "env", "GOOS", "GOARCH"], cwd=module, env=env, text=True).split()
        self.scratch = tempfile.TemporaryDirectory()
        folder = Path(self.root, "src/cphm/bin") if version == "editable" else Path(self.scratch.name)
        program = folder / ("cphm.exe" if system == "windows" else "cphm")
        subprocess.run([go, "build", "-buildvcs=false", "-ldflags", "-s -w", "-o", program, "."], cwd=module, env=env, check=True)

        native = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["tag"] = "py3-none-" + PLATFORM_TAGS.get((system, processor), native)
        build_data["pure_python"] = False
        build_data["extra_metadata"][str(module / "LICENSE")] = "LICENSE"
        if version != "editable":
            build_data["force_include"][str(program)] = f"cphm/bin/{program.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()

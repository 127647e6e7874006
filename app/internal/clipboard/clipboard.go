// Package clipboard copies a picture through the system's own tools, since Fyne's clipboard takes only text.
package clipboard

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
)

// CopyPNG puts the picture of a file on the clipboard. The file may be removed afterwards.
func CopyPNG(ctx context.Context, path string) error {
	line := []string{"xclip", "-selection", "clipboard", "-target", "image/png"}
	switch {
	case runtime.GOOS == "windows":
		line = []string{"powershell", "-NoProfile", "-STA", "-Command",
			"Add-Type -AssemblyName System.Windows.Forms,System.Drawing; [Windows.Forms.Clipboard]::SetImage([Drawing.Image]::FromFile($env:CPHM_PICTURE))"}
	case runtime.GOOS == "darwin":
		line = []string{"osascript", "-e", "on run argv", "-e", "set the clipboard to (read (POSIX file (item 1 of argv)) as «class PNGf»)", "-e", "end run", path}
	case os.Getenv("WAYLAND_DISPLAY") != "":
		line = []string{"wl-copy", "--type", "image/png"}
	}
	if _, err := exec.LookPath(line[0]); err != nil {
		return fmt.Errorf("copying a picture needs the program %s: install it, or export the picture to a file", line[0])
	}
	picture, err := os.Open(path)
	if err != nil {
		return err
	}
	defer picture.Close()
	command := exec.CommandContext(ctx, line[0], line[1:]...)
	command.Stdin, command.Env = picture, append(os.Environ(), "CPHM_PICTURE="+path)
	if err := command.Run(); err != nil {
		return fmt.Errorf("%s could not copy the picture: %w", line[0], err)
	}
	return nil
}

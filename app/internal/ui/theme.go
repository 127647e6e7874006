package ui

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"github.com/cphm-go/cphm/render"
)

// themeChoice is as the menu names it.
type themeChoice string

const (
	systemTheme themeChoice = "System"
	lightTheme  themeChoice = "Light"
	darkTheme   themeChoice = "Dark"
)

// compactTheme is Fyne's, tighter, and with colours that leave the picture the brightest thing in the window.
type compactTheme struct {
	fyne.Theme
	choice themeChoice
}

func newTheme(choice themeChoice) compactTheme { return compactTheme{theme.DefaultTheme(), choice} }

// themeColors are in the light theme, then the dark.
var themeColors = map[fyne.ThemeColorName][2]uint32{
	theme.ColorNameBackground:        {0xf7f8fa, 0x25282f},
	theme.ColorNameOverlayBackground: {0xfbfcfd, 0x2b2e36},
	theme.ColorNameMenuBackground:    {0xffffff, 0x31353e},
	theme.ColorNameButton:            {0xdfe3ea, 0x393e49},
	theme.ColorNameDisabledButton:    {0xeceef1, 0x2d3038},
	theme.ColorNameInputBackground:   {0xe9ecf1, 0x1b1d23},
	theme.ColorNameInputBorder:       {0xb0b7c4, 0x565d6c},
	theme.ColorNameScrollBar:         {0xa3aab7, 0x6b7282},
	theme.ColorNameSeparator:         {0xdadde3, 0x383c46},
	theme.ColorNameForeground:        {0x22252c, 0xe6e8ed},
	theme.ColorNameDisabled:          {0x6c7380, 0x969dab},
	theme.ColorNamePlaceHolder:       {0x7d8491, 0x878e9c},
	theme.ColorNamePrimary:           {0x4a5fd6, 0x6479f0},
	theme.ColorNameHyperlink:         {0x4a5fd6, 0x93a3ff},
	theme.ColorNameWarning:           {0xa35a00, 0xf0b050},
	theme.ColorNameError:             {0xc4283a, 0xff7b86},
}

var themeSizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText:         13,
	theme.SizeNameCaptionText:  11,
	theme.SizeNamePadding:      3,
	theme.SizeNameInnerPadding: 5,
	theme.SizeNameInlineIcon:   17,
	theme.SizeNameLineSpacing:  2,
	theme.SizeNameScrollBar:    8,
}

func (t compactTheme) dark(system fyne.ThemeVariant) bool {
	return t.choice == darkTheme || t.choice != lightTheme && system == theme.VariantDark
}

func (t compactTheme) Color(name fyne.ThemeColorName, system fyne.ThemeVariant) color.Color {
	pair, ours := themeColors[name]
	variant, rgb := theme.VariantLight, pair[0]
	if t.dark(system) {
		variant, rgb = theme.VariantDark, pair[1]
	}
	if !ours {
		return t.Theme.Color(name, variant)
	}
	c := color.RGBA64{uint16(rgb>>16) * 0x101, uint16(rgb>>8&0xff) * 0x101, uint16(rgb&0xff) * 0x101, 0xffff}
	if name == theme.ColorNameForeground {
		// Fyne gives a menu's shortcuts the low byte of 95% of this alpha, which all but hides them if it is 0xffff.
		c.A = 0xff60
	}
	return c
}

func (t compactTheme) Size(name fyne.ThemeSizeName) float32 {
	if size, ours := themeSizes[name]; ours {
		return size
	}
	return t.Theme.Size(name)
}

func (w *Window) dark() bool { return newTheme(w.prefs.theme()).dark(w.app.Settings().ThemeVariant()) }

func (w *Window) setTheme(choice themeChoice) {
	w.prefs.setTheme(choice)
	w.app.Settings().SetTheme(newTheme(choice))
	w.followTheme()
}

func (w *Window) background() render.Background {
	if w.dark() {
		return render.Dark
	}
	return render.White
}

func (w *Window) followTheme() { w.editor.SetBackground(w.background()) }

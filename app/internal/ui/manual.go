package ui

import (
	"cmp"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/cphm-go/cphm/docs"
)

const firstPage = "window.md"

// showManual opens the manual in a window of its own, so that it can be read beside the work.
func (w *Window) showManual() {
	if w.manual != nil {
		w.manual.RequestFocus()
		return
	}
	names, _ := fs.Glob(docs.Manual, "*.md") // the pattern is right
	slices.SortFunc(names, func(a, b string) int { return strings.Compare(sortKey(a), sortKey(b)) })
	scroll := container.NewVScroll(container.NewStack())
	contents := widget.NewList(
		func() int { return len(names) },
		func() fyne.CanvasObject { return &widget.Label{Truncation: fyne.TextTruncateEllipsis} },
		func(i int, line fyne.CanvasObject) { line.(*widget.Label).SetText(pageTitle(names[i])) },
	)
	contents.HideSeparators = true
	contents.OnSelected = func(i int) {
		scroll.Content = inset(manualPage(names[i], func(name string) { contents.Select(slices.Index(names, name)) }), 8, 16)
		scroll.ScrollToTop()
		scroll.Refresh()
	}
	w.manual = w.app.NewWindow("CPHM's manual")
	w.manual.SetContent(container.NewBorder(nil, nil, fixedWidth(230, contents), nil, scroll))
	w.manual.SetOnClosed(func() { w.manual = nil })
	w.manual.Resize(fyne.NewSize(980, 680))
	contents.Select(0)
	w.manual.Show()
}

func sortKey(name string) string {
	if name == firstPage {
		return ""
	}
	return strings.TrimPrefix(strings.ToLower(pageTitle(name)), "the ")
}

func pageText(name string) string {
	text, _ := docs.Manual.ReadFile(name) // the names come from the same files
	return strings.ReplaceAll(string(text), "\r", "")
}

func pageTitle(name string) string {
	title, _, _ := strings.Cut(pageText(name), "\n")
	return strings.TrimLeft(title, "# ")
}

// pageParts matches what Fyne's Markdown cannot show: a picture that is embedded, or a table.
var pageParts = regexp.MustCompile(`(?m)^!\[.*\]\((.*)\)$|(?:^\|.*\n)+`)

func manualPage(name string, open func(name string)) *fyne.Container {
	page, text := container.NewVBox(), pageText(name)
	for {
		at := pageParts.FindStringSubmatchIndex(text)
		if at == nil {
			page.Add(markdown(text, open))
			return page
		}
		page.Add(markdown(text[:at[0]], open))
		if at[2] < 0 {
			page.Add(markdown(tableAsList(text[at[0]:at[1]]), open))
		} else if content, err := docs.Manual.ReadFile(text[at[2]:at[3]]); err == nil {
			picture := canvas.NewImageFromResource(fyne.NewStaticResource(text[at[2]:at[3]], content))
			picture.FillMode = canvas.ImageFillContain
			page.Add(atLeast(0, 400, picture))
		}
		text = text[at[1]:]
	}
}

// tableAsList gives each row a line. In a table of more than two columns, each cell follows its heading.
func tableAsList(table string) string {
	var rows [][]string
	for line := range strings.Lines(strings.ReplaceAll(table, `\|`, "¦")) {
		rows = append(rows, titles(strings.Split(strings.Trim(line, "|\n"), "|"), strings.TrimSpace))
	}
	var list strings.Builder
	for _, row := range rows[min(2, len(rows)):] {
		for i := 1; i < len(row) && i < len(rows[0]) && len(row) > 2; i++ {
			row[i] = "*" + cmp.Or(rows[0][i], "–") + ":* " + row[i]
		}
		fmt.Fprintf(&list, "- %s — %s\n", row[0], strings.Join(row[1:], "; "))
	}
	return list.String()
}

func markdown(text string, open func(name string)) *widget.RichText {
	rich := widget.NewRichTextFromMarkdown(text)
	rich.Wrapping = fyne.TextWrapWord
	linkPages(rich.Segments, open)
	return rich
}

// linkPages makes links between pages stay in the manual.
func linkPages(segments []widget.RichTextSegment, open func(name string)) {
	for _, segment := range segments {
		switch s := segment.(type) {
		case *widget.HyperlinkSegment:
			if s.URL != nil && s.URL.Scheme == "" {
				s.OnTapped = func() { open(s.URL.Path) }
			}
		case *widget.ListSegment:
			linkPages(s.Items, open)
		case *widget.ParagraphSegment:
			linkPages(s.Texts, open)
		}
	}
}

package main

import (
	"fmt"
	"os"
	"strconv"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// A studioPage is the studio in Chromium, used as a person would: by what things are called.
type studioPage struct{ *webPage }

// openStudio logs in to an account that exists.
func openStudio(t *testing.T, s *server, name string) *studioPage {
	p := &studioPage{openWebPage(t, s.log.match(t, `browser: (\S+)\n`)[1]+"build", chromedp.EmulateViewport(1520, 900))}
	p.logIn(name)
	return p
}

func (p *studioPage) logIn(name string) {
	p.t.Helper()
	p.sees("Name: ")
	p.play(name, "Password: ")
	p.press(usualPassword + kb.Enter)
	p.until(fmt.Sprintf(`$("#who").textContent.toLowerCase().startsWith(%q)`, name))
}

const pane = `$("#client").contentDocument`

// sees waits for the pane to show a text after the last line that was typed.
func (p *studioPage) sees(text string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`((lines) => lines.slice(Math.max(lines.findLastIndex((l) => l.querySelector(".typed")), 0))
		.map((l) => l.textContent).join(" ").replace(/\s+/g, " ").includes(%q))([...%s?.querySelectorAll("#log > div") ?? []])`, text, pane))
}

func (p *studioPage) play(line, answer string) {
	p.t.Helper()
	p.value(pane + `.getElementById("command").focus()`)
	p.press(line + kb.Enter)
	p.sees(answer)
}

// named returns a script that finds the last visible element with a name, in the top dialog if there is one.
func named(selector, name string) string {
	return fmt.Sprintf(`[...([...document.querySelectorAll("dialog")].at(-1) ?? document).querySelectorAll(%q)].findLast((e) =>
		e.checkVisibility() && (e.getAttribute("aria-label") ?? (e.labels?.[0]?.querySelector("span") ?? e.labels?.[0] ?? e).textContent) === %q)`, selector, name)
}

// middle waits for an element, and returns where it is.
func (p *studioPage) middle(element string) (x, y float64) {
	p.t.Helper()
	p.until(`Boolean(` + element + `)`)
	at := p.value(`((e) => { if (!(e instanceof SVGElement)) e.scrollIntoView({ block: "nearest" });
		const r = e.getBoundingClientRect(); return [r.x + r.width / 2, r.y + r.height / 2].join(" ") })(` + element + `)`)
	_, err := fmt.Sscan(at, &x, &y)
	must(p.t, err)
	return x, y
}

func (p *studioPage) use(name string) {
	p.t.Helper()
	p.do(chromedp.MouseClickXY(p.middle(named("button, a, summary, input, [role=button]", name))))
}

// done clicks something, and waits for the page to say that it has worked.
func (p *studioPage) done(name, news string) {
	p.t.Helper()
	p.use(name)
	p.shows("#done", news)
}

func (p *studioPage) shows(selector, text string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`[...document.querySelectorAll(%q)].some((e) => e.checkVisibility() && e.textContent.includes(%q))`, selector, text))
}

// write replaces the text of a field.
func (p *studioPage) write(label, text string) {
	p.t.Helper()
	field := named("input, textarea", label)
	p.middle(field)
	p.value(`((e) => { e.focus(); e.select() })(` + field + `)`)
	_, err := chromedp.Call(p.ctx, input.InsertText, input.InsertTextParams{Text: text})
	must(p.t, err)
}

// pick chooses from a menu. Headless Chromium shows none to click in.
func (p *studioPage) pick(label, option string) {
	p.t.Helper()
	menu := named("select", label)
	p.middle(menu)
	p.is(fmt.Sprintf(`((e) => { e.focus(); e.selectedIndex = [...e.options].findIndex((o) => o.text === %q); const found = e.selectedIndex >= 0;
		for (const type of ["input", "change"]) e.dispatchEvent(new Event(type, { bubbles: true })); return found })(%s)`, option, menu), "true")
}

// drag pulls from a room, by so many pixels.
func (p *studioPage) drag(room string, dx, dy float64) {
	p.t.Helper()
	x, y := p.middle(named(".room", room))
	held := func(event *input.DispatchMouseEventParams) {
		event.Button, event.Buttons, event.ClickCount = input.MouseButtonLeft, 1, 1
	}
	p.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, x, y, held),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x+dx, y+dy, held),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x+dx, y+dy, held))
}

// review holds what shows to axe's rules, in both themes, and photographs it.
func (p *studioPage) review(name string) {
	p.t.Helper()
	axe, err := os.ReadFile("../../bin/axe/node_modules/axe-core/axe.min.js")
	switch {
	case err != nil && os.Getenv("CI") != "":
		p.t.Fatal(err)
	case err != nil:
		p.t.Log("accessibility is not checked; run make axe")
	case p.value(`"axe" in window`) == "false":
		p.value("void (() => {" + string(axe) + "\n})()")
	}
	for _, theme := range []string{"light", "dark"} {
		p.prefer(theme)
		p.photograph("studio-" + name + "-" + theme)
		if err == nil {
			p.is(`axe.run({ exclude: "iframe" }, { preload: false }).then(({ violations }) =>
				violations.map((v) => `+strconv.Quote(name+", "+theme+": ")+` + v.id + " " + v.nodes[0].html + v.nodes[0].failureSummary).join("\n"))`, "")
		}
	}
}

package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func pageName(cmd *cobra.Command) string { return strings.ReplaceAll(cmd.CommandPath(), " ", "-") }

func subcommands(cmd *cobra.Command) []*cobra.Command {
	return slices.DeleteFunc(slices.Clone(cmd.Commands()), func(sub *cobra.Command) bool { return !sub.IsAvailableCommand() })
}

// pageOf returns a command's page, in the roff of man(7).
func pageOf(cmd *cobra.Command, r release) string {
	cmd.InitDefaultHelpFlag()
	p := &page{}
	p.line(`.TH "%s" 1 "%s" "mudd %s"`, escape(strings.ToUpper(pageName(cmd))), r.date, escape(r.version))
	p.line(".nh\n.ad l") // names and paths must not be hyphenated
	p.line(".SH NAME\n%s \\- %s", escape(pageName(cmd)), escape(cmd.Short))
	p.line(".SH SYNOPSIS\n\\fB%s\\fR", escape(cmd.UseLine()))
	p.line(".SH DESCRIPTION")
	p.prose(cmp.Or(cmd.Long, cmd.Short+"."))
	p.commands(cmd)
	p.options(cmd)
	if cmd.Example != "" {
		p.line(".SH EXAMPLES")
		p.verbatim(cmd.Example)
	}
	p.line(".SH SEE ALSO")
	if cmd.HasParent() {
		p.line(".BR %s (1)\n.PP", escape(pageName(cmd.Parent())))
	}
	p.line("The manual, which starts at README.md. The Debian package has it in /usr/share/doc/mudd.")
	return p.String()
}

type page struct{ strings.Builder }

func (p *page) line(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

func (p *page) verbatim(text string) { p.line(".nf\n%s\n.fi", escape(text)) }

// prose fills each paragraph, unless it has indented lines.
func (p *page) prose(text string) {
	for i, paragraph := range strings.Split(strings.TrimSpace(text), "\n\n") {
		if i > 0 {
			p.line(".PP")
		}
		if lines := "\n" + paragraph; strings.Contains(lines, "\n ") || strings.Contains(lines, "\n\t") {
			p.verbatim(paragraph)
		} else {
			p.line("%s", escape(paragraph))
		}
	}
}

func (p *page) commands(cmd *cobra.Command) {
	all := subcommands(cmd)
	if len(all) == 0 {
		return
	}
	p.line(".SH COMMANDS")
	for _, group := range slices.Concat(cmd.Groups(), []*cobra.Group{{Title: "Others"}}) {
		members := slices.DeleteFunc(slices.Clone(all), func(sub *cobra.Command) bool { return sub.GroupID != group.ID })
		if len(members) > 0 && len(members) < len(all) {
			p.line(".SS %s", escape(strings.TrimSuffix(group.Title, ":")))
		}
		for _, sub := range members {
			p.line(".TP\n.BR %s (1)\n%s", escape(pageName(sub)), escape(sub.Short))
		}
	}
}

func (p *page) options(cmd *cobra.Command) {
	p.line(".SH OPTIONS")
	cmd.LocalFlags().VisitAll(p.option)
	cmd.InheritedFlags().VisitAll(p.option)
}

func (p *page) option(flag *pflag.Flag) {
	if flag.Hidden {
		return
	}
	names := "--" + flag.Name
	if flag.Shorthand != "" {
		names = "-" + flag.Shorthand + ", " + names
	}
	value, usage := pflag.UnquoteUsage(flag)
	if !slices.Contains([]string{"", "0", "0s", "false", "[]"}, flag.DefValue) {
		usage += " (default " + flag.DefValue + ")"
	}
	p.line(".TP\n\\fB%s\\fR \\fI%s\\fR\n%s", escape(names), escape(value), escape(usage))
}

// In roff these would be escapes, or would be set as dashes, curly quotes and accents.
var special = strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "`", `\(ga`, "~", `\(ti`, "^", `\(ha`)

// escape returns roff that shows text as it is.
func escape(text string) string {
	lines := strings.Split(special.Replace(text), "\n")
	for i, line := range lines {
		if strings.HasPrefix(line, ".") { // it would be a request
			lines[i] = `\&` + line
		}
	}
	return strings.Join(lines, "\n")
}

package po

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A PluralRule says which of a language's plural forms suits a number.
type PluralRule struct {
	Forms   int
	formula formula
}

type formula func(n int64) int64

var englishRule = PluralRule{2, func(n int64) int64 { return truth(n != 1) }}

// Form returns the index of the form for n.
func (r PluralRule) Form(n int64) int { return int(min(max(r.formula(n), 0), int64(r.Forms-1))) }

func truth(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

const maxFormulaBytes = 1000 // which bounds its depth

var (
	ruleText = regexp.MustCompile(`^\s*nplurals\s*=\s*([1-9])\s*;\s*plural\s*=([^;]*)[;\s]*$`)
	token    = regexp.MustCompile(`\d+|&&|\|\||[=!<>]=|\S`)
)

// parsePluralRule reads the value of a Plural-Forms header.
func parsePluralRule(text string) (PluralRule, error) {
	match := ruleText.FindStringSubmatch(text)
	if match == nil || len(text) > maxFormulaBytes {
		return PluralRule{}, errors.New("expected something like: nplurals=2; plural=(n != 1);")
	}
	p := &formulaParser{tokens: token.FindAllString(match[2], -1)}
	rule := PluralRule{int(match[1][0] - '0'), p.conditional()}
	if p.failed || len(p.tokens) > 0 {
		return PluralRule{}, fmt.Errorf("%q is not a C expression of n", strings.TrimSpace(match[2]))
	}
	for n := range int64(200) {
		if form := rule.formula(n); form < 0 || form >= int64(rule.Forms) {
			return PluralRule{}, fmt.Errorf("for n = %d it gives form %d, but nplurals is %d", n, form, rule.Forms)
		}
	}
	return rule, nil
}

// operators holds C's binary operators, the loosest first.
var operators = [][]string{{"||"}, {"&&"}, {"==", "!="}, {"<", ">", "<=", ">="}, {"+", "-"}, {"*", "/", "%"}}

var operations = map[string]func(a, b int64) int64{
	"||": func(a, b int64) int64 { return truth(a != 0 || b != 0) },
	"&&": func(a, b int64) int64 { return truth(a != 0 && b != 0) },
	"==": func(a, b int64) int64 { return truth(a == b) },
	"!=": func(a, b int64) int64 { return truth(a != b) },
	"<":  func(a, b int64) int64 { return truth(a < b) },
	">":  func(a, b int64) int64 { return truth(a > b) },
	"<=": func(a, b int64) int64 { return truth(a <= b) },
	">=": func(a, b int64) int64 { return truth(a >= b) },
	"+":  func(a, b int64) int64 { return a + b },
	"-":  func(a, b int64) int64 { return a - b },
	"*":  func(a, b int64) int64 { return a * b },
	"/":  func(a, b int64) int64 { return a / max(b, 1) },
	"%":  func(a, b int64) int64 { return a % max(b, 1) },
}

type formulaParser struct {
	tokens []string
	failed bool
}

func (p *formulaParser) next() (first string) {
	if len(p.tokens) > 0 {
		first, p.tokens = p.tokens[0], p.tokens[1:]
	}
	return first
}

func (p *formulaParser) sees(wanted ...string) bool {
	return len(p.tokens) > 0 && slices.Contains(wanted, p.tokens[0])
}

func (p *formulaParser) expect(wanted string) {
	if p.next() != wanted {
		p.failed = true
	}
}

func (p *formulaParser) conditional() formula {
	test := p.binary(0)
	if !p.sees("?") {
		return test
	}
	p.next()
	then := p.conditional()
	p.expect(":")
	otherwise := p.conditional()
	return func(n int64) int64 {
		if test(n) != 0 {
			return then(n)
		}
		return otherwise(n)
	}
}

func (p *formulaParser) binary(level int) formula {
	if level == len(operators) {
		return p.operand()
	}
	result := p.binary(level + 1)
	for p.sees(operators[level]...) {
		left, operation := result, operations[p.next()]
		right := p.binary(level + 1)
		result = func(n int64) int64 { return operation(left(n), right(n)) }
	}
	return result
}

func (p *formulaParser) operand() formula {
	switch first := p.next(); first {
	case "n":
		return func(n int64) int64 { return n }
	case "!":
		inner := p.operand()
		return func(n int64) int64 { return truth(inner(n) == 0) }
	case "(":
		inner := p.conditional()
		p.expect(")")
		return inner
	default:
		number, err := strconv.ParseInt(first, 10, 64)
		p.failed = p.failed || err != nil
		return func(int64) int64 { return number }
	}
}

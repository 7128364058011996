package compile

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/yuin/gopher-lua/ast"
	"github.com/yuin/gopher-lua/parse"
)

const (
	maxSourceBytes = 16 << 20
	maxNesting     = 200  // blocks and brackets open at once
	maxChain       = 1000 // operators, fields, calls and elseifs on one path down the tree
)

// Parse returns the syntax tree of a source file. The tree is shallow enough
// to be walked by recursion.
func Parse(source string) ([]ast.Stmt, *Refusal) {
	if len(source) > maxSourceBytes {
		return nil, tooMuch(1, "the file is too big (the limit is %d MiB)", maxSourceBytes>>20)
	}
	s := survey{open: []level{{}}}
	refusal := s.scan(source)
	if refusal != nil && refusal.Limit {
		return nil, refusal
	}
	// The parser may fail earlier in the file than the survey did.
	tree, err := parse.Parse(strings.NewReader(source[:safeLength(source, refusal)]), "")
	var syntax *parse.Error
	switch {
	case errors.As(err, &syntax) && syntax.Pos.Line != parse.EOF && (refusal == nil || syntax.Pos.Line < refusal.Line):
		return nil, &Refusal{Line: syntax.Pos.Line, Message: explain(syntax)}
	case refusal != nil:
		return nil, refusal
	case err != nil:
		return nil, &Refusal{Line: max(s.last.Pos.Line, 1), Message: "the file ends in the middle of a statement"}
	}
	return tree, nil
}

func tooMuch(line int, format string, args ...any) *Refusal {
	return &Refusal{Line: line, Message: fmt.Sprintf(format, args...), Limit: true}
}

func explain(err *parse.Error) string {
	message := strings.ToLower(err.Message)
	switch {
	case message == "parse error":
		message = "syntax error"
	case err.Token == "!" || err.Token == "~":
		return fmt.Sprintf("unexpected '%s' (write ~= for \"not equal\", and not for \"not\")", err.Token)
	case message == "invalid token" && !utf8.ValidString(err.Token):
		return `outside strings and comments only ASCII is allowed (is there a curly quote in place of " or ', or a no-break space?)`
	case message == "invalid multiline comment":
		return "unfinished long comment (one that starts with --[[ or --[= must be closed to match)"
	}
	if err.Token == "" {
		return message
	}
	near, _, _ := strings.Cut(err.Token, "\n")
	return fmt.Sprintf("%s near '%.40s'", message, strings.ToValidUTF8(near, "?"))
}

// survey is a pass over the tokens before parsing. It bounds the depth of the
// parser's stack and of the tree, and pairs brackets to report the unclosed one.
type survey struct {
	open []level // the file itself, then each open block or bracket
	last ast.Token
}

type level struct {
	opener   ast.Token
	chain    int // links in the current expression
	branches int // elseifs so far
	outside  int // links and branches of the levels around it
	longest  int // the most that chain and branches have come to
}

// closer returns the token that ends what the given one opens, or "".
func closer(opener int) string {
	switch opener {
	case '(':
		return ")"
	case '[':
		return "]"
	case '{':
		return "}"
	case parse.TRepeat:
		return "until"
	case parse.TDo, parse.TIf, parse.TFunction:
		return "end"
	}
	return ""
}

func (s *survey) scan(source string) *Refusal {
	scanner, lexer := parse.NewScanner(strings.NewReader(source), ""), &parse.Lexer{}
	for {
		token, err := scanner.Scan(lexer)
		switch bad, isBad := errors.AsType[*parse.Error](err); {
		case isBad:
			return &Refusal{Line: max(token.Pos.Line, s.last.Pos.Line, 1), Message: explain(bad)}
		case token.Type == parse.EOF && len(s.open) > 1:
			return s.unclosed(s.last.Pos.Line, "the end of the file")
		case token.Type == parse.EOF:
			return nil
		}
		if refusal := s.take(token); refusal != nil {
			return refusal
		}
		s.last = token
	}
}

// safeLength returns how much of source the parser may read: all of it, or the
// lines before the one at which the survey gave up.
func safeLength(source string, refusal *Refusal) int {
	if refusal == nil {
		return len(source)
	}
	length := 0
	for line := 1; line < refusal.Line; line++ {
		end := strings.IndexAny(source[length:], "\r\n")
		if end < 0 {
			break
		}
		if length += end + 1; strings.HasPrefix(source[length-1:], "\r\n") {
			length++
		}
	}
	return length
}

func (s *survey) unclosed(line int, found string) *Refusal {
	opener := s.open[len(s.open)-1].opener
	return &Refusal{Line: line, Message: fmt.Sprintf("'%s' expected (to close '%s' at line %d) before %s",
		closer(opener.Type), opener.Str, opener.Pos.Line, found)}
}

func (s *survey) take(token ast.Token) *Refusal {
	line, top := token.Pos.Line, &s.open[len(s.open)-1]
	switch token.Type {
	case parse.TGoto, parse.T2Colon:
		return &Refusal{Line: line, Message: `goto and labels are not part of Lua 5.1 (for a field of that name, write ["goto"])`}
	case parse.TNumber:
		if _, ok := ParseNumber(token.Str); !ok || strings.TrimSpace(token.Str) != token.Str {
			return &Refusal{Line: max(line, 1), Message: fmt.Sprintf("malformed number near %.40q", token.Str)}
		}
	case ')', ']', '}', parse.TEnd, parse.TUntil:
		if len(s.open) == 1 {
			return &Refusal{Line: line, Message: fmt.Sprintf("'%s' has nothing to close", token.Str)}
		}
		if closer(top.opener.Type) != token.Str {
			return s.unclosed(line, "'"+token.Str+"'")
		}
		s.open = s.open[:len(s.open)-1]
		outer := &s.open[len(s.open)-1]
		outer.chain = max(outer.chain, top.longest)
		outer.longest = max(outer.longest, outer.chain)
		return nil
	case parse.TElseIf:
		top.chain = 0
		top.branches++
	case ',', ';', '=', parse.TThen, parse.TElse, parse.TDo, parse.TIf, parse.TRepeat,
		parse.TLocal, parse.TReturn, parse.TWhile, parse.TFor:
		top.chain = 0
	case parse.TIdent, parse.TFunction:
		if endsValue(s.last.Type) { // so this starts a statement
			top.chain = 0
		}
	case parse.TString:
		top.chain += flag(endsValue(s.last.Type)) // a call without brackets
	case parse.TNil, parse.TTrue, parse.TFalse, parse.T3Comma:
	default:
		top.chain++
	}
	top.longest = max(top.longest, top.chain+top.branches)
	if top.outside+top.longest > maxChain {
		return tooMuch(line, "this expression or if statement is too long (the limit is %d parts)", maxChain)
	}
	if closer(token.Type) != "" {
		if len(s.open) > maxNesting {
			return tooMuch(line, "blocks and brackets are nested too deeply (the limit is %d)", maxNesting)
		}
		s.open = append(s.open, level{opener: token, outside: top.outside + top.chain + top.branches})
	}
	return nil
}

func endsValue(token int) bool {
	switch token {
	case ')', ']', '}', parse.TEnd, parse.TIdent, parse.TString, parse.TNumber,
		parse.TNil, parse.TTrue, parse.TFalse, parse.T3Comma:
		return true
	}
	return false
}

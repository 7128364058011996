package telnet

import (
	"fmt"
	"maps"
	"slices"
)

const (
	msdpVar = 1 + iota
	msdpVal
	msdpTableOpen
	msdpTableClose
	msdpArrayOpen
	msdpArrayClose

	msdpMaxDepth = 32
)

var errMSDPDepth = fmt.Errorf("%w: MSDP is nested more than %d deep", ErrMalformed, msdpMaxDepth)

// An MSDPVar is one MSDP variable. Its Value is a string, or a []any or a
// map[string]any of such values.
type MSDPVar struct {
	Name  string
	Value any
}

// ParseMSDP reads the variables of a message, in order. One with several values
// gets an array of them, and one with none the empty string.
func ParseMSDP(data []byte) ([]MSDPVar, error) {
	r := msdpReader{data: data}
	vars := r.variables(0)
	if r.err == nil && len(r.data) > 0 {
		r.err = fmt.Errorf("%w: MSDP has byte %d in place of VAR", ErrMalformed, r.data[0])
	}
	if r.err != nil {
		return nil, r.err
	}
	return vars, nil
}

type msdpReader struct {
	data []byte
	err  error
}

// take consumes a marker if it comes next.
func (r *msdpReader) take(marker byte) bool {
	if r.err != nil || len(r.data) == 0 || r.data[0] != marker {
		return false
	}
	r.data = r.data[1:]
	return true
}

func (r *msdpReader) expect(closer byte) {
	if !r.take(closer) && r.err == nil {
		r.err = fmt.Errorf("%w: an MSDP table or array is not closed", ErrMalformed)
	}
}

func (r *msdpReader) text() string {
	n := 0
	for n < len(r.data) && r.data[n] > msdpArrayClose && r.data[n] != iac {
		n++
	}
	text := string(r.data[:n])
	r.data = r.data[n:]
	return text
}

func (r *msdpReader) variables(depth int) (vars []MSDPVar) {
	for r.take(msdpVar) {
		v := MSDPVar{Name: r.text(), Value: ""}
		if values := r.values(depth); len(values) == 1 {
			v.Value = values[0]
		} else if len(values) > 1 {
			v.Value = values
		}
		vars = append(vars, v)
	}
	return vars
}

func (r *msdpReader) values(depth int) []any {
	values := []any{}
	for r.take(msdpVal) {
		values = append(values, r.value(depth))
	}
	return values
}

func (r *msdpReader) value(depth int) any {
	switch {
	case depth > msdpMaxDepth:
		r.err = errMSDPDepth
		return nil
	case r.take(msdpArrayOpen):
		array := r.values(depth + 1)
		r.expect(msdpArrayClose)
		return array
	case r.take(msdpTableOpen):
		table := map[string]any{}
		for _, v := range r.variables(depth + 1) {
			table[v.Name] = v.Value
		}
		r.expect(msdpTableClose)
		return table
	}
	return r.text()
}

// AppendMSDP appends a message of one variable, or nothing if it fails. It
// takes what encoding/json decodes: a boolean goes as 1 or 0, nil as the empty
// string and a number as text. Bytes that MSDP cannot carry are left out.
func AppendMSDP(dst []byte, v MSDPVar) ([]byte, error) {
	out := appendField(append(appendStart(dst, MSDP), msdpVar), v.Name)
	out, err := appendMSDPValue(out, v.Value, 0)
	if err != nil {
		return dst, err
	}
	return appendEnd(out), nil
}

func appendMSDPValue(dst []byte, value any, depth int) (_ []byte, err error) {
	if depth > msdpMaxDepth {
		return nil, errMSDPDepth
	}
	dst = append(dst, msdpVal)
	switch v := value.(type) {
	case nil:
		return dst, nil
	case string:
		return appendField(dst, v), nil
	case bool:
		if v {
			return append(dst, '1'), nil
		}
		return append(dst, '0'), nil
	case int, float64, fmt.Stringer:
		return appendField(dst, fmt.Sprint(v)), nil
	case []any:
		dst = append(dst, msdpArrayOpen)
		for _, item := range v {
			if dst, err = appendMSDPValue(dst, item, depth+1); err != nil {
				return nil, err
			}
		}
		return append(dst, msdpArrayClose), nil
	case map[string]any:
		dst = append(dst, msdpTableOpen)
		for _, name := range slices.Sorted(maps.Keys(v)) {
			dst = appendField(append(dst, msdpVar), name)
			if dst, err = appendMSDPValue(dst, v[name], depth+1); err != nil {
				return nil, err
			}
		}
		return append(dst, msdpTableClose), nil
	}
	return nil, fmt.Errorf("%w: MSDP cannot carry a %T", ErrMalformed, value)
}

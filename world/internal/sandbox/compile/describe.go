package compile

import lua "github.com/yuin/gopher-lua"

// Describe says where the instruction at pc got the value in a register. Kind
// is "local", "upvalue", "global", "field" or "method", or "" if the value has
// no name. It reads the code backwards, so it costs nothing until it is needed.
func Describe(proto *lua.FunctionProto, pc, register int) (kind, name string) {
	if name, ok := localName(proto, pc, register); ok {
		return "local", name
	}
	at := lastWrite(proto, pc, register)
	if at < 0 {
		return "", ""
	}
	switch write := Instruction(proto.Code[at]); write.Op() {
	case lua.OP_MOVE:
		if write.B() < register {
			return Describe(proto, at, write.B())
		}
	case lua.OP_GETUPVAL:
		return "upvalue", proto.DbgUpvalues[write.B()]
	case lua.OP_GETGLOBAL:
		return "global", loadedConstant(proto, at).String()
	case lua.OP_GETTABLEKS:
		return "field", keyName(proto, at)
	case lua.OP_SELF:
		return "method", keyName(proto, at)
	}
	return "", ""
}

func localName(proto *lua.FunctionProto, pc, register int) (string, bool) {
	for _, l := range proto.DbgLocals {
		if l.StartPc <= pc && pc < l.EndPc {
			if register == 0 {
				return l.Name, true
			}
			register--
		}
	}
	return "", false
}

// searchRange is how far back lastWrite looks, to bound the cost of an error.
const searchRange = 2000

// lastWrite finds the instruction before pc that set a temporary register. It
// returns -1 if a jump may have bypassed it, as in "a or b".
func lastWrite(proto *lua.FunctionProto, pc, register int) int {
	start := max(pc-searchRange, 0)
	found := -1
	for at := pc - 1; at >= start; at-- {
		i := Instruction(proto.Code[at])
		switch i.Op() {
		case lua.OP_JMP:
			if target := at + 1 + i.Distance(); found >= 0 && found < target && target <= pc {
				return -1
			}
		case Prefix, lua.OP_SETGLOBAL, lua.OP_SETUPVAL, lua.OP_SETTABLE, lua.OP_SETLIST,
			lua.OP_EQ, lua.OP_LT, lua.OP_LE, lua.OP_TEST, lua.OP_TAILCALL, lua.OP_CLOSE:
		case lua.OP_TFORLOOP:
			if found < 0 {
				return -1
			}
		default:
			if found < 0 && i.A() == register && !isCapture(proto, at) {
				found = at
			}
		}
	}
	return found
}

// isCapture reports whether the word at pc is one of those that follow a
// CLOSURE to list its upvalues. They look like writes to register 0.
func isCapture(proto *lua.FunctionProto, pc int) bool {
	for at := pc; at >= 0; at-- {
		i := Instruction(proto.Code[at])
		if i.Op() == lua.OP_CLOSURE {
			return at < pc && pc-at <= int(proto.FunctionPrototypes[i.Bx()].NumUpvalues)
		}
		if i.A() != 0 || i.Op() != lua.OP_MOVE && i.Op() != lua.OP_GETUPVAL {
			break
		}
	}
	return false
}

// keyName returns the string that a GETTABLEKS or SELF looks up.
func keyName(proto *lua.FunctionProto, pc int) string {
	key := Instruction(proto.Code[pc]).C()
	if index, ok := Constant(key); ok {
		return proto.Constants[index].String()
	}
	return loadedConstant(proto, lastWrite(proto, pc, key)).String()
}

// loadedConstant returns the constant of a LOADK or GETGLOBAL.
func loadedConstant(proto *lua.FunctionProto, pc int) lua.LValue {
	if pc > 0 && Instruction(proto.Code[pc-1]).Op() == Prefix {
		return proto.Constants[Instruction(proto.Code[pc-1]).Operand()]
	}
	return proto.Constants[Instruction(proto.Code[pc]).Bx()]
}

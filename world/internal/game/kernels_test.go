package game

import (
	"os"
	"testing"

	"github.com/mudd/mudd/world/internal/sandbox"
	"github.com/mudd/mudd/world/internal/source"
)

// BenchmarkKernels runs mudbench's kernels in this process, for profiling.
func BenchmarkKernels(b *testing.B) {
	files, err := source.Read(os.DirFS("../../../cmd/internal/bench/kernels"))
	if err != nil {
		b.Fatal(err)
	}
	for _, name := range []string{"calls", "paths", "text", "blows"} {
		b.Run(name, func(b *testing.B) {
			r := newRigWithin(b, sandbox.Budget{Instructions: 1e9, MemoryBytes: 1 << 30}, files, 1)
			b.ReportAllocs()
			for b.Loop() {
				r.line(0, "run "+name)
			}
		})
	}
}

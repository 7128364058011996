package bench

import (
	"bufio"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

var (
	//go:embed kernels/kernels.lua
	kernelsSource string
	//go:embed kernels/game.lua
	kernelsGame string
)

// plainLua answers "run NAME" on standard input as the kernels' game does.
const plainLua = `local kernels = (function() %s end)()
for line in io.lines() do
  print("sum " .. kernels[line:match("run (%%a+)")](function(fields) return fields end) .. ".")
  io.flush()
end`

// Each kernel's checksum shows that every server did the same work.
var kernels = []struct{ name, sum string }{
	{"calls", "196418"},
	{"paths", "2360"},
	{"text", "1728894"},
	{"blows", "10577"},
}

// A kernelTimer takes the best of several tries at each kernel.
type kernelTimer struct{ tries int }

func kernelsCommand(p *plan) *cobra.Command {
	var timer kernelTimer
	var lua string
	c := comparison{plan: p, play: timer.onServer}
	c.gameFlags = []string{"--max-instructions", "1000000000", "--max-task-memory", "1073741824"}
	c.writeGame = func(dir string) error {
		return writeFiles(dir, map[string]string{"game.lua": kernelsGame, "kernels.lua": kernelsSource})
	}
	cmd := &cobra.Command{
		Use:   "kernels",
		Short: "Time four kernels of game code in mudd, and in plain Lua or a peer",
		Long:  `A peer lets "guest" in, and answers "run NAME" with "sum CHECKSUM." on a line.`,
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if timer.tries < 1 || timer.tries > 100 {
				return errors.New("--tries is from 1 to 100")
			}
			if lua == "" {
				return c.compare(cmd)
			}
			return c.compare(cmd, server{"lua", func() (result, error) { return timer.inLua(lua, c.progress) }})
		},
	}
	c.addMuddFlags(cmd.Flags())
	c.addPeerFlags(cmd.Flags())
	cmd.Flags().IntVar(&timer.tries, "tries", 7, "runs of each kernel in a round, of which the best counts")
	cmd.Flags().StringVar(&lua, "lua", "", "also time them in this Lua `PROGRAM`, such as lua5.1")
	return cmd
}

func (k *kernelTimer) limit() time.Duration { return time.Duration(k.tries) * patience }

func (k *kernelTimer) onServer(t target, progress io.Writer) (result, error) {
	conn, err := net.DialTimeout("tcp", t.address, patience)
	if err != nil {
		return nil, err
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(k.limit())) // the reads report any trouble
	lines := bufio.NewScanner(conn)
	if _, err := ask(conn, lines, "guest", ""); err != nil {
		return nil, err
	}
	return k.measure(conn, lines, progress)
}

func (k *kernelTimer) inLua(program string, progress io.Writer) (result, error) {
	ctx, stop := context.WithTimeout(context.Background(), k.limit())
	defer stop()
	cmd := exec.CommandContext(ctx, program, "-e", fmt.Sprintf(plainLua, kernelsSource))
	cmd.Stderr = os.Stderr
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr); err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	figures, err := k.measure(in, bufio.NewScanner(out), progress)
	in.Close()
	return figures, errors.Join(err, cmd.Wait())
}

func (k *kernelTimer) measure(to io.Writer, lines *bufio.Scanner, progress io.Writer) (result, error) {
	var figures result
	product := 1.0
	fmt.Fprintln(progress, "  starting the kernels")
	for _, kernel := range kernels {
		best := math.Inf(1)
		for range k.tries {
			began := time.Now()
			answer, err := ask(to, lines, "run "+kernel.name, "sum ")
			if err != nil {
				return nil, err
			}
			best = min(best, milliseconds(time.Since(began)))
			if answer != kernel.sum+"." {
				return nil, fmt.Errorf("the checksum of %s is %s, not %s", kernel.name, strings.TrimSuffix(answer, "."), kernel.sum)
			}
		}
		figures.record(progress, kernel.name+"_ms", best)
		product *= best
	}
	figures.record(progress, "geometric_mean_ms", math.Pow(product, 1/float64(len(kernels))))
	return figures, nil
}

// ask sends a command, waits for a line that holds the mark, and returns what follows the mark.
func ask(to io.Writer, lines *bufio.Scanner, command, mark string) (string, error) {
	if _, err := io.WriteString(to, command+"\r\n"); err != nil {
		return "", err
	}
	var last string
	for lines.Scan() {
		last = lines.Text()
		if _, answer, found := strings.Cut(last, mark); found {
			return answer, nil
		}
	}
	return "", errors.Join(fmt.Errorf("%q got no answer; the last line was %q", command, last), lines.Err())
}

//go:build !linux

package child

import "os/exec"

// Start starts cmd. Only Linux has capabilities to keep from it.
func Start(cmd *exec.Cmd) error { return cmd.Start() }

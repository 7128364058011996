// Package child starts the operator's programs: doors, and the command for backups.
package child

package web

import (
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path"
	"strings"
	"syscall"
	"time"
)

const (
	maxSoundBytes = 32 << 20
	// slowestDownload is the rate, in bytes a second, at which a sound must be taken.
	slowestDownload = 32 << 10
)

// soundTypes are the only kinds of file that are served. scripts/lib/util/media.lua has the same endings.
var soundTypes = map[string]string{
	".flac": "audio/flac",
	".m4a":  "audio/mp4",
	".mp3":  "audio/mpeg",
	".ogg":  "audio/ogg",
	".opus": "audio/ogg",
	".wav":  "audio/wav",
}

// serveMedia serves /media/NAME from the folder of sounds.
func (p *port) serveMedia(w http.ResponseWriter, r *http.Request) {
	name := r.PathValue("name")
	soundType := soundTypes[strings.ToLower(path.Ext(name))]
	hidden := strings.Contains("/"+name, "/.")
	if p.Media == "" || soundType == "" || hidden || !fs.ValidPath(name) {
		http.NotFound(w, r)
		return
	}
	file, info, err := openInside(p.Media, name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	defer file.Close()
	if info.Size() > maxSoundBytes {
		http.Error(w, fmt.Sprintf("This file is over the limit of %d MiB for a sound.", maxSoundBytes>>20), http.StatusForbidden)
		return
	}
	header := w.Header()
	header.Set("Content-Type", soundType)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-cache") // so that a new recording is heard at once
	header.Set("ETag", fmt.Sprintf(`"%x-%x"`, info.ModTime().UnixNano(), info.Size()))
	if strings.Contains(r.Header.Get("Range"), ",") { // many small ranges would cost far more than the file
		r.Header.Del("Range")
	}
	allowed := responseTime + time.Duration(info.Size()/slowestDownload)*time.Second
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(allowed)) // else the usual one holds
	http.ServeContent(w, r, name, info.ModTime(), file)
}

// openInside opens a regular file in a folder, following no link that leads out of it.
func openInside(folder, name string) (*os.File, fs.FileInfo, error) {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, nil, err
	}
	defer root.Close()
	file, err := root.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0) // a named pipe would block
	if err != nil {
		return nil, nil, err
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		file.Close()
		return nil, nil, fs.ErrNotExist
	}
	return file, info, nil
}

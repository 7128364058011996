package web

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"embed"
	"fmt"
	"net/http"
	"path"
	"time"
)

//go:embed client
var client embed.FS

// The page may use its own files and socket, and can turn no string into markup. Only its own
// origin may frame it, as the studio does.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; media-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-src 'self'; frame-ancestors 'self'; " +
	"require-trusted-types-for 'script'; trusted-types 'none'"

// These are fixed because the machine's own table may be wrong, and nosniff is strict.
var mediaTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}

var pages = map[string]string{"/": "index.html", "/build": "build.html"}

func serveClient(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == "/build/" {
		w.Header().Set("Location", "../build") // relative, as a proxy may have put the site under a path
		w.WriteHeader(http.StatusFound)
		return
	}
	name := cmp.Or(pages[r.URL.Path], r.URL.Path[1:])
	data, err := client.ReadFile("client/" + name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	header := w.Header()
	header.Set("Content-Type", mediaTypes[path.Ext(name)])
	header.Set("Content-Security-Policy", policy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cache-Control", "no-cache") // so that an upgrade reaches every file at once
	header.Set("ETag", fmt.Sprintf(`"%.12x"`, sha256.Sum256(data)))
	r.Header.Del("Range") // many small ranges would cost far more than the file
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(data))
}

package files

import (
	"errors"
	"fmt"
	"html/template"
	"io"
	"mime"
	"net/http"
	"strings"
	"time"
)

const (
	// formOverhead is the most that a form may send beside its file.
	formOverhead = 64 << 10
	// A browser shows an answer only once it has sent all, so up to maxDrained of a refused file is read.
	maxDrained = 16 << 20
)

var page = template.Must(template.New("").Parse(`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="dark light">
<title>Files</title>
<main>
{{with .News}}<p role="status"><strong>{{.}}</strong></p>{{end}}
{{with .Area}}<h1>Upload to {{.}}</h1>
<form method="post" enctype="multipart/form-data">
<p><label>Description, unless the file is a zip with a FILE_ID.DIZ<br>
<textarea name="description" rows="5" cols="45" maxlength="2000"></textarea></label></p>
<p><label>File, of up to {{$.Largest}}<br><input type="file" name="file" required></label></p>
<p><button>Upload</button></p>
</form>{{end}}
</main>
</html>
`))

// ServeHTTP serves /files/TOKEN.
func (s *Service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", "default-src 'none'; form-action 'self'; frame-ancestors 'none'")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cache-Control", "private, no-store")
	k, ok := s.Links.use(strings.TrimPrefix(r.URL.Path, "/files/"))
	switch {
	case k == nil:
		s.show(w, http.StatusNotFound, nil, "This link has expired, or never was one. Ask for another where you got it.")
		return
	case !ok:
		s.show(w, http.StatusTooManyRequests, nil, "This link is in use too many times at once.")
		return
	}
	defer s.Links.release(k)
	switch posted := r.Method == http.MethodPost; {
	case k.number != 0 && posted:
		s.show(w, http.StatusMethodNotAllowed, nil, "This link is for a download.")
	case k.number != 0:
		s.serveFile(w, r, k)
	case posted:
		status, news := s.takeForm(r, k.terms)
		_, _ = io.CopyN(io.Discard, r.Body, maxDrained)
		s.show(w, status, &k.terms, news)
	default:
		s.show(w, http.StatusOK, &k.terms, "")
	}
}

// show writes a page, which has a form if there are terms.
func (s *Service) show(w http.ResponseWriter, status int, terms *Terms, news string) {
	fields := map[string]string{"News": news}
	if terms != nil {
		fields["Area"], fields["Largest"] = terms.Area, fmt.Sprintf("%.4g MB", float64(s.largest(*terms))/1e6)
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.WriteHeader(status)
	_ = page.Execute(w, fields) // the visitor has gone
}

func (s *Service) serveFile(w http.ResponseWriter, r *http.Request, k *link) {
	var f *File
	if err := s.host.Do(func(c *Catalog) error {
		f = c.Get(k.number)
		return nil
	}); err != nil {
		s.show(w, http.StatusServiceUnavailable, nil, "The game is not answering just now.")
		return
	}
	if f == nil {
		s.show(w, http.StatusGone, nil, "That file is no longer listed.")
		return
	}
	data, err := s.open(f)
	if err != nil {
		s.show(w, http.StatusInternalServerError, nil, "That file cannot be sent: "+err.Error()+".")
		return
	}
	defer data.Close()
	// Each of the first three keeps a browser from running it as a page of this origin.
	header := w.Header()
	header.Set("Content-Type", "application/octet-stream")
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": f.Name}))
	header.Set("Content-Security-Policy", "default-src 'none'; sandbox allow-downloads")
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	if strings.Contains(r.Header.Get("Range"), ",") { // many small ranges would cost far more than the file
		r.Header.Del("Range")
	}
	if r.Method == http.MethodGet && s.Links.isFirstDownload(k) {
		s.countDownload(f)
	}
	http.ServeContent(w, r, "", time.Unix(f.Time, 0), data)
}

// takeForm saves the first file of a form, and returns what to answer.
func (s *Service) takeForm(r *http.Request, terms Terms) (status int, news string) {
	if r.ContentLength < 0 {
		return http.StatusLengthRequired, "Not saved: the request must say how long it is."
	}
	if r.ContentLength > s.largest(terms)+formOverhead {
		return http.StatusRequestEntityTooLarge, "Not saved: " + TooLarge.Error() + "."
	}
	// Package multipart would hold 10 MB of a part's headers, and skip any amount before the file.
	limited := &io.LimitedReader{R: r.Body, N: formOverhead}
	request := r.WithContext(r.Context())
	request.Body = io.NopCloser(limited)
	form, err := request.MultipartReader()
	if err != nil {
		return http.StatusBadRequest, "Not saved: that was not the form."
	}
	var description []byte
	part, err := form.NextRawPart()
	if err == nil && part.FormName() == "description" {
		description, _ = io.ReadAll(io.LimitReader(part, maxDescriptionBytes)) // the next read fails too
		part, err = form.NextRawPart()
	}
	if err != nil || part.FormName() != "file" {
		return http.StatusBadRequest, "Not saved: the form has no file."
	}
	limited.N = r.ContentLength
	body := &watched{from: part}
	f, err := s.Add(terms, part.FileName(), r.ContentLength, false, string(description), body)
	var refusal Refusal
	switch {
	case errors.As(err, &refusal):
		return http.StatusUnprocessableEntity, "Not saved: " + refusal.Error() + "."
	case body.failed:
		return http.StatusBadRequest, "Not saved: the file was cut short."
	case err != nil:
		s.explain(err)
		return http.StatusServiceUnavailable, "The server could not finish saving that. Look for it in the list before you try again."
	case f.Pending:
		return http.StatusOK, fmt.Sprintf("Saved %s. It will be listed once it has been approved.", f.Name)
	}
	return http.StatusOK, fmt.Sprintf("Saved %s as file %d.", f.Name, f.Number)
}

// A watched reader notes a failure, which is then the visitor's and not the disk's.
type watched struct {
	from   io.Reader
	failed bool
}

func (w *watched) Read(data []byte) (int, error) {
	n, err := w.from.Read(data)
	w.failed = w.failed || err != nil && err != io.EOF
	return n, err
}

package web

import (
	"io"
	"net/http"
	"time"
)

// stride is how many bytes of a file must move within each responseTime.
const stride = 16 << 10

// serveFiles passes a request under /files/ to the program's handler.
func (p *port) serveFiles(w http.ResponseWriter, r *http.Request) {
	control := http.NewResponseController(w)
	paced := r.WithContext(r.Context()) // a copy, as the server looks at its own Body afterwards
	paced.Body = &pacedBody{ReadCloser: r.Body, control: control, visitor: visitorOf(r)}
	p.Files.ServeHTTP(pacedResponse{w, control}, paced)
}

// A pacedBody gets more time as it arrives. What the handler reads of it is no flood.
type pacedBody struct {
	io.ReadCloser
	control *http.ResponseController
	visitor *visitor
	due     int // bytes that must come before the deadline moves again
}

func (b *pacedBody) Read(data []byte) (int, error) {
	if b.due <= 0 {
		b.due = stride
		_ = b.control.SetReadDeadline(time.Now().Add(responseTime)) // else the usual one holds
	}
	n, err := b.ReadCloser.Read(data)
	b.due -= n
	_ = b.visitor.charge(-n - n/8) // with the framing of TLS; a flood fails the next read
	return n, err
}

// A pacedResponse gets more time for each write.
type pacedResponse struct {
	http.ResponseWriter
	control *http.ResponseController
}

func (r pacedResponse) Write(data []byte) (int, error) {
	_ = r.control.SetWriteDeadline(time.Now().Add(responseTime)) // else the usual one holds
	return r.ResponseWriter.Write(data)
}

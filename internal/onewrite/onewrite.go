// Package onewrite makes an http.Server send a response's head and body in one system call.
//
// net/http writes its 4 KiB buffer as soon as that fills, and the rest of the body after it. That
// costs a tile a second call, and a process killed between the two leaves a proxy with half an
// answer, which it cannot ask another replica for.
package onewrite

import (
	"context"
	"io"
	"net"
	"net/http"
)

const httpBuffer = 4 << 10

// Serve is s.Serve. It takes over the server's ConnContext.
func Serve(s *http.Server, l *net.TCPListener) error {
	next := s.Handler
	s.ConnContext = func(ctx context.Context, c net.Conn) context.Context { return context.WithValue(ctx, connKey{}, c) }
	s.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		c := r.Context().Value(connKey{}).(*conn)
		c.holding = true
		next.ServeHTTP(w, r)
		c.holding = false
		if len(c.held) > 0 {
			// A failed write fails the connection's next use too.
			_ = http.NewResponseController(w).Flush()
			_, _ = c.Write(nil)
		}
	})
	return s.Serve(listener{l})
}

type connKey struct{}

type listener struct{ *net.TCPListener }

func (l listener) Accept() (net.Conn, error) {
	c, err := l.AcceptTCP()
	if err != nil {
		return nil, err
	}
	return &conn{TCPConn: c}, nil
}

// conn holds a full buffer back while a handler runs, to send it with the next write.
type conn struct {
	*net.TCPConn
	holding bool
	held    []byte
}

func (c *conn) Write(p []byte) (int, error) {
	switch {
	case len(c.held) > 0:
		held := len(c.held)
		n, err := (&net.Buffers{c.held, p}).WriteTo(c.TCPConn)
		c.held = c.held[:0]
		return max(int(n)-held, 0), err
	case c.holding && len(p) == httpBuffer:
		c.held = append(c.held, p...)
		return len(p), nil
	case len(p) == 0:
		return 0, nil
	}
	return c.TCPConn.Write(p)
}

// ReadFrom keeps a copy from overtaking what is held.
func (c *conn) ReadFrom(r io.Reader) (int64, error) { return io.Copy(struct{ io.Writer }{c}, r) }

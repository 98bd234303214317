package server

import (
	"context"
	"net/http"
)

func (s *Server) routes(string) (http.Handler, error) {
	mux := http.NewServeMux()
	s.worker.Routes(mux)
	return mux, nil
}

func (*Server) offerSignIn(context.Context, string) {}

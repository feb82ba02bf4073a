//go:build !linux

package sumoproc

import "net"

// ReservePort returns a port that was free a moment ago.
func ReservePort() (port int, release func(), err error) {
	l, err := net.Listen("tcp4", "127.0.0.1:0")
	if err != nil {
		return 0, nil, err
	}
	return l.Addr().(*net.TCPAddr).Port, func() {}, l.Close()
}

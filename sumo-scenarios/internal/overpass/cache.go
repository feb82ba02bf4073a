package overpass

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// cacheLife is how long an answer is used again.
const cacheLife = 7 * 24 * time.Hour

func (c *Client) cachePath(q string) string {
	key := sha256.Sum256([]byte(c.url.String() + "\n" + q))
	return filepath.Join(c.cacheDir, fmt.Sprintf("%x.osm.xml", key[:12]))
}

func (c *Client) cached(q string) ([]byte, bool) {
	if c.cacheDir == "" {
		return nil, false
	}
	info, err := os.Stat(c.cachePath(q))
	if err != nil || time.Since(info.ModTime()) > cacheLife || info.Size() > c.maxBytes {
		return nil, false
	}
	answer, err := os.ReadFile(c.cachePath(q))
	return answer, err == nil
}

// store keeps an answer. The import goes on if it cannot.
func (c *Client) store(q string, answer []byte) {
	if c.cacheDir == "" {
		return
	}
	if err := writeWhole(c.cachePath(q), answer); err != nil {
		c.notify("the map could not be cached: " + err.Error())
	}
}

// writeWhole writes a file so that no reader sees a part of it.
func writeWhole(path string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	f, err := os.CreateTemp(filepath.Dir(path), "partial-")
	if err != nil {
		return err
	}
	defer os.Remove(f.Name())
	_, err = f.Write(data)
	if err := errors.Join(err, f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}

package bagit

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"strings"

	"sheaf/internal/base/xmlio"
)

// Writer fills a folder with a bag whose manifests sha256sum -c can check.
type Writer struct {
	Root *os.Root

	manifest     strings.Builder
	files, bytes int64
}

var escape = strings.NewReplacer("%", "%25", "\n", "%0A", "\r", "%0D")

// Add writes one payload file, whose name starts with data/, and returns its SHA-256.
func (w *Writer) Add(name string, content io.Reader) (string, error) {
	sum, size, err := w.write(name, content, &w.manifest)
	w.files, w.bytes = w.files+1, w.bytes+size
	return sum, err
}

func (w *Writer) write(name string, content io.Reader, manifest io.Writer) (sum string, size int64, err error) {
	if err := w.Root.MkdirAll(path.Dir(name), 0o750); err != nil {
		return "", 0, err
	}
	file, err := w.Root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o640)
	if err != nil {
		return "", 0, err
	}
	hash := sha256.New()
	size, err = io.Copy(io.MultiWriter(file, hash), content)
	sum = hex.EncodeToString(hash.Sum(nil))
	_, unlisted := fmt.Fprintf(manifest, "%s  %s\n", sum, escape.Replace(name))
	return sum, size, errors.Join(err, unlisted, file.Sync(), file.Close())
}

// Finish writes the tag files. Each field of info is a label and a value; an empty value is left out.
func (w *Writer) Finish(info ...[2]string) error {
	var fields, tags strings.Builder
	for _, field := range append(info, [2]string{"Payload-Oxum", fmt.Sprintf("%d.%d", w.bytes, w.files)}) {
		if field[1] != "" {
			fmt.Fprintf(&fields, "%s: %s\n", field[0], xmlio.OneLine(field[1]))
		}
	}
	for _, tag := range [][2]string{
		{Declaration, "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"}, {"bag-info.txt", fields.String()}, {"manifest-sha256.txt", w.manifest.String()},
	} {
		if _, _, err := w.write(tag[0], strings.NewReader(tag[1]), &tags); err != nil {
			return err
		}
	}
	_, _, err := w.write("tagmanifest-sha256.txt", strings.NewReader(tags.String()), io.Discard)
	return err
}

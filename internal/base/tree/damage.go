package tree

import (
	"archive/zip"
	"compress/flate"
	"errors"
	"io"

	"sheaf/internal/base/finding"
)

func explainDamage(name string, err error) error {
	_, corrupt := errors.AsType[flate.CorruptInputError](err)
	if corrupt || errors.Is(err, zip.ErrChecksum) || errors.Is(err, zip.ErrFormat) || errors.Is(err, io.ErrUnexpectedEOF) {
		return finding.Errorf("bad-zip", 0, "the ZIP's entry %q is damaged and fails its checksum, so none of it is used; copy or pack the ZIP again", name)
	}
	return err
}

// VerifyZip reads every entry of an archive that unpacks to at most limit bytes, and returns the first that is damaged as an error.
func VerifyZip(archive *zip.Reader, limit int64) error {
	for _, entry := range archive.File {
		content, err := entry.Open()
		if err == nil {
			var n int64
			n, err = io.Copy(io.Discard, io.LimitReader(content, limit))
			limit, err = limit-n, errors.Join(err, content.Close())
		}
		if err != nil {
			return explainDamage(entry.Name, err)
		}
	}
	return nil
}

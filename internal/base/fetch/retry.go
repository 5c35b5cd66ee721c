package fetch

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// Retry says how often and how patiently to try. The zero value works.
type Retry struct {
	Attempts int           // 5 if 0
	Backoff  time.Duration // the first wait, which doubles; a second if 0
	OnRetry  func(cause error, wait time.Duration)
}

const (
	maxRetryAfter = time.Hour
	// A server that says when to come back is working as meant, and gets more tries.
	politeAttempts = 4
)

// StatusError is an answer that was not the one asked for.
type StatusError struct {
	Code       int
	RetryAfter time.Duration // 0 if not given
}

func (e *StatusError) Error() string {
	text := fmt.Sprintf("the server answered %d %s", e.Code, http.StatusText(e.Code))
	if e.Code == http.StatusUnauthorized || e.Code == http.StatusForbidden {
		text += "; ask its manager for access, and give this source its credentials"
	}
	return text
}

// StatusOf describes a response by its status.
func StatusOf(response *http.Response) *StatusError {
	return &StatusError{response.StatusCode, retryAfter(response.Header, time.Now())}
}

func retryAfter(header http.Header, now time.Time) time.Duration {
	value := strings.TrimSpace(header.Get("Retry-After"))
	if seconds, err := strconv.ParseUint(value, 10, 31); err == nil {
		return time.Duration(seconds) * time.Second
	}
	at, err := http.ParseTime(value)
	if err != nil {
		return 0
	}
	if theirs, err := http.ParseTime(header.Get("Date")); err == nil { // its clock, not ours
		now = theirs
	}
	return max(0, at.Sub(now))
}

// Temporary reports whether asking again may help.
func (e *StatusError) Temporary() bool {
	return e.Code >= 500 && e.Code != http.StatusNotImplemented || e.Code == http.StatusTooManyRequests || e.Code == http.StatusRequestTimeout
}

type permanent struct{ error }

func (p permanent) Unwrap() error { return p.error }

// Permanent marks an error that trying again would not mend.
func Permanent(err error) error {
	if err == nil {
		return nil
	}
	return permanent{err}
}

func isPermanent(err error) bool {
	_, marked := errors.AsType[permanent](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	status, answered := errors.AsType[*StatusError](err)
	lookup, unresolved := errors.AsType[*net.DNSError](err)
	return marked || untrusted || answered && !status.Temporary() || unresolved && lookup.IsNotFound ||
		errors.Is(err, ErrPrivate) || errors.Is(err, errRedirects) || errors.Is(err, http.ErrSchemeMismatch)
}

// Do calls try until it succeeds, fails for good, or has failed too often. A
// try that got further than the one before does not count against it.
func (r Retry) Do(ctx context.Context, try func() (progressed bool, err error)) error {
	attempts := cmp.Or(r.Attempts, 5)
	for failures, tries := 0, 1; ; tries++ {
		progressed, err := try()
		if err == nil || ctx.Err() != nil || isPermanent(err) {
			return err
		}
		if progressed {
			failures = 0
		}
		wait, limit := cmp.Or(r.Backoff, time.Second)<<min(failures, 6), attempts
		if status, ok := errors.AsType[*StatusError](err); ok && status.RetryAfter > 0 {
			if wait, limit = status.RetryAfter, politeAttempts*attempts; wait > maxRetryAfter {
				return fmt.Errorf("%w, and asks to come back in %s", err, wait)
			}
		}
		if failures++; failures >= limit || tries >= 20*attempts {
			return fmt.Errorf("gave up after %d tries: %w", tries, err)
		}
		if r.OnRetry != nil {
			r.OnRetry(err, wait)
		}
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

package mss

import (
	"errors"
	"io"
)

const (
	objectMPEG4Audio = 0x40
	objectMPEG2Audio = 0x69
	objectMPEG1Audio = 0x6B
	audioTypeLayer3  = 34
)

var errNotMP3 = errors.New("it is not MP3 in one or two channels")

// writeMP3 writes an audio track as a playable MP3 file.
func writeMP3(w io.Writer, t *track, read func(sample) ([]byte, error)) error {
	objectType, specific := t.decoderConfig()
	// ISO/IEC 14496-3: five bits of ones, then six bits that count from 32; then the sampling frequency's index.
	rearranged := objectType == objectMPEG4Audio && len(specific) >= 2 && specific[0]>>3 == 31 && 32+(specific[0]&7<<3|specific[1]>>5) == audioTypeLayer3
	if !rearranged && objectType != objectMPEG1Audio && objectType != objectMPEG2Audio && t.format != ".mp3" {
		return errNotMP3
	}
	frames := reservoir{w: w, lowRate: rearranged && specific[1]>>1&15 > 8}
	for _, s := range t.samples {
		unit, err := read(s)
		if err == nil && rearranged {
			err = frames.add(unit)
		} else if err == nil {
			_, err = w.Write(unit)
		}
		if err != nil {
			return err
		}
	}
	return frames.flush(true)
}

// reservoir turns MP3onMP4 access units back into frames (clause 4.4). A unit
// has its audio data right behind its header. A frame has a fixed size, and
// its data may begin in the room that earlier frames left.
type reservoir struct {
	w       io.Writer
	lowRate bool     // MPEG 2.5
	heads   [][]byte // header and side information of frames that still have room
	rooms   []int
	data    []byte // what fills those rooms so far
}

var (
	kilobitsMPEG1 = [15]int{0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320}
	kilobitsMPEG2 = [15]int{0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}
)

func (r *reservoir) add(unit []byte) error {
	if len(unit) < 4 || unit[1]>>1&3 != 1 || unit[2]>>2&3 == 3 {
		return errNotMP3
	}
	// The unit's length stands in place of the sync word. A shorter one is followed by more channels.
	if length := int(unit[0])<<4 | int(unit[1]>>4); length < len(unit) {
		return errNotMP3
	}
	mpeg1, mono, skipped := unit[1]&8 != 0, unit[3]>>6 == 3, 4+2*int(^unit[1]&1)
	rate, kilobits, samples, reach := [3]int{44100, 48000, 32000}[unit[2]>>2&3], kilobitsMPEG1, 1152, 511
	side := map[[2]bool]int{{true, false}: 32, {true, true}: 17, {false, false}: 17, {false, true}: 9}[[2]bool{mpeg1, mono}]
	if len(unit) < skipped+side {
		return errNotMP3
	}
	// The checksum is dropped, because it covers the pointer that changes below.
	head := append([]byte{0xFF, 0xF1 | unit[1], unit[2], unit[3]}, unit[skipped:skipped+side]...)
	if !mpeg1 {
		rate, kilobits, samples, reach = rate/2, kilobitsMPEG2, 576, 255
	}
	if r.lowRate {
		rate, head[1] = rate/2, head[1]&^0x10
	}
	total := 0
	for _, room := range r.rooms {
		total += room
	}
	back, audio := min(total-len(r.data), reach), unit[skipped+side:]
	if head[4] = byte(back); mpeg1 {
		head[4], head[5] = byte(back>>1), byte(back<<7)|head[5]&0x7F
	}
	for index := max(1, int(unit[2]>>4)); index < len(kilobits); index++ { // its own bit rate, or the first that has room
		if room := samples*kilobits[index]*125/rate + int(unit[2]>>1&1) - len(head); back+room >= len(audio) {
			head[2] = byte(index<<4) | unit[2]&15
			r.data = append(append(r.data, make([]byte, total-back-len(r.data))...), audio...)
			r.heads, r.rooms = append(r.heads, head), append(r.rooms, room)
			return r.flush(false)
		}
	}
	return errNotMP3
}

// flush writes the frames that are full, or at the end all.
func (r *reservoir) flush(all bool) error {
	for len(r.rooms) > 0 && (all || len(r.data) >= r.rooms[0]) {
		frame := append(r.heads[0], make([]byte, r.rooms[0])...)
		filled := copy(frame[len(r.heads[0]):], r.data)
		r.heads, r.rooms, r.data = r.heads[1:], r.rooms[1:], r.data[filled:]
		if _, err := r.w.Write(frame); err != nil {
			return err
		}
	}
	return nil
}

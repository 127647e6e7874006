package memory

import (
	"testing"
	"testing/fstest"
)

func TestCgroupLimits(t *testing.T) {
	for _, c := range []struct {
		name, memberships string
		files             map[string]string
		want              int64
	}{
		{"none", "0::/\n", map[string]string{"memory.max": "max\n"}, unlimited},
		{"container", "0::/\n", map[string]string{"memory.max": "500\n"}, 500},
		{"nested", "0::/job/step\n", map[string]string{"job/memory.max": "300\n", "job/step/memory.max": "max\n", "step/memory.max": "1\n"}, 300},
		{"version 1", "5:cpu:/other\n4:memory:/slurm/job\n0::/\n", map[string]string{
			"memory/memory.limit_in_bytes": "9223372036854771712\n", "memory/slurm/job/memory.limit_in_bytes": "700\n", "memory/other/memory.limit_in_bytes": "1\n",
		}, 700},
		{"mounted part of the way down", "4:memory:/docker/id/task\n", map[string]string{
			"memory/memory.limit_in_bytes": "900\n", "memory/task/memory.limit_in_bytes": "200\n",
		}, 200},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.memberships)}}
		for name, text := range c.files {
			root["sys/fs/cgroup/"+name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
	}
}

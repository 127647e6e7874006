//go:build !purego

#include "textflag.h"

// A vector holds the four nodes of a line along x.
// SI is the stencil, DI the values, and R8 the table of polynomials.

// LINE loads the line whose indices are at byte off of the stencil. Plain loads beat VGATHERDPD.
#define LINE(off, X, Y) \
	MOVL        off+0(SI), AX    \
	MOVL        off+4(SI), BX    \
	MOVL        off+8(SI), R10   \
	MOVL        off+12(SI), R11  \
	VMOVSD      (DI)(AX*8), X    \
	VMOVHPD     (DI)(BX*8), X, X \
	VMOVSD      (DI)(R10*8), X14 \
	VMOVHPD     (DI)(R11*8), X14, X14 \
	VINSERTF128 $1, X14, Y, Y

// CUBIC sets W to the cubic weights at T.
#define CUBIC(T, W) \
	VMOVUPD     96(R8), W    \
	VFMADD213PD 64(R8), T, W \
	VFMADD213PD 32(R8), T, W \
	VFMADD213PD 0(R8), T, W

// AFFINE sets W to the weights of degree one that start at byte off of the table.
#define AFFINE(off, T, W) \
	VMOVUPD     off+32(R8), W \
	VFMADD213PD off(R8), T, W

// TOTAL leaves the sum of Y0's lanes in X0.
#define TOTAL \
	VEXTRACTF128 $1, Y0, X1 \
	VADDPD       X1, X0, X0 \
	VUNPCKHPD    X0, X0, X1 \
	VADDSD       X1, X0, X0

// COLUMN stores, for one y, the value at z = 0, its rise to z = 1, and the second differences at both.
#define COLUMN(off, to) \
	LINE(off, X0, Y0)     \
	LINE(off+64, X1, Y1)  \
	LINE(off+128, X2, Y2) \
	LINE(off+192, X3, Y3) \
	VSUBPD  Y0, Y1, Y0    \
	VSUBPD  Y2, Y3, Y3    \
	VSUBPD  Y1, Y2, Y2    \
	VSUBPD  Y0, Y2, Y0    \
	VSUBPD  Y2, Y3, Y3    \
	VMOVAPD Y1, to(R9)    \
	VMOVAPD Y2, to+32(R9) \
	VMOVAPD Y0, to+64(R9) \
	VMOVAPD Y3, to+96(R9)

// ALONGZ sets FLAT and SMOOTH to a column's linear and cubic interpolants.
// Y13 is t along z, and Y11 and Y12 the weights of the second differences.
#define ALONGZ(from, FLAT, SMOOTH) \
	VMOVAPD     from+32(R9), FLAT        \
	VFMADD213PD from(R9), Y13, FLAT      \
	VMOVAPD     from+64(R9), SMOOTH      \
	VFMADD213PD FLAT, Y11, SMOOTH        \
	VFMADD231PD from+96(R9), Y12, SMOOTH

// func applyAVX2(s *Stencil, u *float64, offsets *r3.Vec, n int, gamma float64, out *float64, weights *[8]axis)
TEXT ·applyAVX2(SB), 0, $544-56
	MOVQ s+0(FP), SI
	MOVQ u+8(FP), DI
	MOVQ weights+48(FP), R8
	LEAQ 31(SP), R9
	ANDQ $-32, R9
	COLUMN(0, 0)
	COLUMN(16, 128)
	COLUMN(32, 256)
	COLUMN(48, 384)
	MOVQ         offsets+16(FP), SI
	MOVQ         n+24(FP), CX
	MOVQ         out+40(FP), DX
	VBROADCASTSD gamma+32(FP), Y14

point:
	VBROADCASTSD 16(SI), Y13
	CUBIC(Y13, Y12)
	VPERMPD      $0x00, Y12, Y11
	VPERMPD      $0xff, Y12, Y12
	ALONGZ(0, Y0, Y4)
	ALONGZ(128, Y1, Y5)
	ALONGZ(256, Y2, Y6)
	ALONGZ(384, Y3, Y7)

	// Y4: the cubic along y.
	VBROADCASTSD 8(SI), Y10
	CUBIC(Y10, Y9)
	VPERMPD      $0x00, Y9, Y8
	VMULPD       Y8, Y4, Y4
	VPERMPD      $0x55, Y9, Y8
	VFMADD231PD  Y8, Y5, Y4
	VPERMPD      $0xaa, Y9, Y8
	VFMADD231PD  Y8, Y6, Y4
	VPERMPD      $0xff, Y9, Y8
	VFMADD231PD  Y8, Y7, Y4

	// Y5 and Y6: the second differences along y and z, at y = 0 and y = 1.
	VSUBPD      Y1, Y2, Y7
	VSUBPD      Y0, Y1, Y5
	VSUBPD      Y2, Y3, Y6
	VSUBPD      Y5, Y7, Y5
	VSUBPD      Y7, Y6, Y6
	VMOVAPD     192(R9), Y8
	VADDPD      Y8, Y5, Y5
	VSUBPD      224(R9), Y8, Y8
	VFNMADD231PD Y13, Y8, Y5
	VMOVAPD     320(R9), Y8
	VADDPD      Y8, Y6, Y6
	VSUBPD      352(R9), Y8, Y8
	VFNMADD231PD Y13, Y8, Y6

	// Y5: those, linear along y. Y1: the value, linear along y.
	VSUBPD      Y5, Y6, Y6
	VFMADD231PD Y10, Y6, Y5
	VFMADD231PD Y10, Y7, Y1

	VBROADCASTSD (SI), Y10
	CUBIC(Y10, Y0)
	AFFINE(128, Y10, Y8)
	AFFINE(192, Y10, Y9)
	VMULPD       Y14, Y0, Y0
	VMULPD       Y8, Y5, Y5
	VFMADD231PD  Y9, Y1, Y5
	VFMADD213PD  Y5, Y4, Y0
	TOTAL
	VMOVSD       X0, (DX)

	ADDQ $24, SI
	ADDQ $8, DX
	DECQ CX
	JNZ  point
	VZEROUPPER
	RET

// TANGENT sets W to the cubic weights at T, and S to their slopes, by Horner's rule.
#define TANGENT(T, W, S) \
	VMOVUPD     96(R8), S    \
	VMOVAPD     S, W         \
	VFMADD213PD 64(R8), T, W \
	VFMADD213PD W, T, S      \
	VFMADD213PD 32(R8), T, W \
	VFMADD213PD W, T, S      \
	VFMADD213PD 0(R8), T, W

// PILLAR interpolates one y along z, by Y8 to Y11 and by the slopes at R9. It adds the
// value to Y0 and the slope along z to Y2, by a lane of Y12; and the value to Y1, by a lane of Y13.
#define PILLAR(off, lane) \
	LINE(off, X3, Y3)          \
	LINE(off+64, X4, Y4)       \
	LINE(off+128, X5, Y5)      \
	LINE(off+192, X6, Y6)      \
	VMULPD      (R9), Y3, Y7   \
	VMULPD      Y8, Y3, Y3     \
	VFMADD231PD 32(R9), Y4, Y7 \
	VFMADD231PD Y9, Y4, Y3     \
	VFMADD231PD 64(R9), Y5, Y7 \
	VFMADD231PD Y10, Y5, Y3    \
	VFMADD231PD 96(R9), Y6, Y7 \
	VFMADD231PD Y11, Y6, Y3    \
	VPERMPD     lane, Y12, Y4  \
	VPERMPD     lane, Y13, Y5  \
	VFMADD231PD Y4, Y3, Y0     \
	VFMADD231PD Y5, Y3, Y1     \
	VFMADD231PD Y4, Y7, Y2

// SPLAY copies a lane of Y11 to all of W, and that of Y1 to byte off from R9.
#define SPLAY(lane, W, off) \
	VPERMPD lane, Y1, Y2 \
	VMOVUPD Y2, off(R9)  \
	VPERMPD lane, Y11, W

// func tangentAVX2(s *Stencil, u *float64, x, y, z float64, weights *[8]axis) (value, dx, dy, dz float64)
TEXT ·tangentAVX2(SB), NOSPLIT, $128-80
	MOVQ         s+0(FP), SI
	MOVQ         u+8(FP), DI
	MOVQ         weights+40(FP), R8
	MOVQ         SP, R9
	VBROADCASTSD z+32(FP), Y0
	TANGENT(Y0, Y11, Y1)
	SPLAY($0x00, Y8, 0)
	SPLAY($0x55, Y9, 32)
	SPLAY($0xaa, Y10, 64)
	SPLAY($0xff, Y11, 96)
	VBROADCASTSD y+24(FP), Y0
	TANGENT(Y0, Y12, Y13)
	VXORPD       Y0, Y0, Y0
	VXORPD       Y1, Y1, Y1
	VXORPD       Y2, Y2, Y2
	PILLAR(0, $0x00)
	PILLAR(16, $0x55)
	PILLAR(32, $0xaa)
	PILLAR(48, $0xff)

	VBROADCASTSD x+16(FP), Y3
	TANGENT(Y3, Y4, Y5)
	VMULPD       Y0, Y5, Y5
	VMULPD       Y4, Y0, Y0
	VMULPD       Y4, Y1, Y1
	VMULPD       Y4, Y2, Y2
	VHADDPD      Y5, Y0, Y0
	VHADDPD      Y2, Y1, Y1
	VEXTRACTF128 $1, Y0, X2
	VEXTRACTF128 $1, Y1, X3
	VADDPD       X2, X0, X0
	VADDPD       X3, X1, X1
	VZEROUPPER
	MOVSD        X0, value+48(FP)
	MOVHPD       X0, dx+56(FP)
	MOVSD        X1, dy+64(FP)
	MOVHPD       X1, dz+72(FP)
	RET

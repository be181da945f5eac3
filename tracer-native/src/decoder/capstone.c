// SPDX-License-Identifier: Apache-2.0
// The native methods of dev.faultline.trace.x86.Capstone. Capstone's structures differ between its
// releases, so only this file reads them, and hands their fields to the Java class one by one.
#include <capstone.h>
#include <jni.h>

#define NATIVE(name) Java_dev_faultline_trace_x86_Capstone_##name

// The Java class makes one call at a time.
static csh handle;
static cs_insn *instruction;
static jmethodID on_instruction, on_register, on_immediate, on_memory, on_implicit;

// Returns the number of register ids, or 0 when Capstone was built without x86.
JNIEXPORT jint JNICALL NATIVE(open)(JNIEnv *java, jclass type) {
  const struct {
    jmethodID *id;
    const char *name, *signature;
  } methods[] = {{&on_instruction, "onInstruction", "(ILjava/lang/String;Ljava/lang/String;)V"},
                 {&on_register, "onRegister", "(I)V"},
                 {&on_immediate, "onImmediate", "(J)V"},
                 {&on_memory, "onMemory", "(IIIIJI)V"},
                 {&on_implicit, "onImplicit", "(IZ)V"}};
  for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
    *methods[i].id = (*java)->GetMethodID(java, type, methods[i].name, methods[i].signature);
    if (!*methods[i].id) return 0;
  }
  if (cs_open(CS_ARCH_X86, CS_MODE_64, &handle) != CS_ERR_OK) return 0;
  cs_option(handle, CS_OPT_DETAIL, CS_OPT_ON);
  instruction = cs_malloc(handle);
  return instruction ? X86_REG_ENDING : 0;
}

JNIEXPORT jstring JNICALL NATIVE(registerName)(JNIEnv *java, jclass type, jint id) {
  (void)type;
  const char *name = id == X86_REG_INVALID ? NULL : cs_reg_name(handle, id);
  return name ? (*java)->NewStringUTF(java, name) : NULL;
}

#define TELL(...)                                        \
  do {                                                   \
    if ((*java)->ExceptionCheck(java)) return JNI_FALSE; \
    (*java)->CallVoidMethod(java, self, __VA_ARGS__);    \
  } while (0)

JNIEXPORT jboolean JNICALL NATIVE(disassemble)(JNIEnv *java, jobject self, jlong pc,
                                               jbyteArray code) {
  uint8_t bytes[sizeof instruction->bytes];
  const uint8_t *next = bytes;
  uint64_t address = pc;
  size_t size = (*java)->GetArrayLength(java, code);
  if (size > sizeof bytes) size = sizeof bytes;
  (*java)->GetByteArrayRegion(java, code, 0, size, (jbyte *)bytes);
  if (!cs_disasm_iter(handle, &next, &size, &address, instruction)) return JNI_FALSE;

  jstring mnemonic = (*java)->NewStringUTF(java, instruction->mnemonic);
  jstring operands = mnemonic ? (*java)->NewStringUTF(java, instruction->op_str) : NULL;
  TELL(on_instruction, (jint)instruction->size, mnemonic, operands);
  const cs_detail *detail = instruction->detail;
  for (int i = 0; i < detail->x86.op_count; i++) {
    const cs_x86_op *operand = &detail->x86.operands[i];
    const x86_op_mem *memory = &operand->mem;
    if (operand->type == X86_OP_REG) {
      TELL(on_register, (jint)operand->reg);
    } else if (operand->type == X86_OP_IMM) {
      TELL(on_immediate, (jlong)operand->imm);
    } else {
      TELL(on_memory, (jint)memory->segment, (jint)memory->base, (jint)memory->index,
           (jint)memory->scale, (jlong)memory->disp, (jint)operand->size);
    }
  }
  for (int i = 0; i < detail->regs_read_count; i++) {
    TELL(on_implicit, (jint)detail->regs_read[i], JNI_FALSE);
  }
  for (int i = 0; i < detail->regs_write_count; i++) {
    TELL(on_implicit, (jint)detail->regs_write[i], JNI_TRUE);
  }
  return JNI_TRUE;
}

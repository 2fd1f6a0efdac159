import { type ArgumentsHost, Catch, HttpException } from '@nestjs/common';
import { BaseExceptionFilter } from '@nestjs/core';
import { GuardedError, RuleViolationError } from 'typeorm-guarded';

const STATUS: Record<string, number> = { 'rule-violation': 422, 'not-found': 404, conflict: 409, usage: 400 };

@Catch(GuardedError)
export class GuardedErrorFilter extends BaseExceptionFilter {
  override catch(error: GuardedError, host: ArgumentsHost): void {
    const { code, message } = error;
    const violations = error instanceof RuleViolationError ? error.violations : undefined;
    super.catch(
      code in STATUS ? new HttpException({ code, message, violations }, STATUS[code]) : error,
      host,
    );
  }
}
